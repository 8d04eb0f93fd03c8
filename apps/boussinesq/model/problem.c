#include "apps/boussinesq/model/problem.h"

#include <math.h>

static const double pi = 3.14159265358979323846;

/* Below exp(-40) a bell is lost in rounding, and exact zeros are cheaper to compute with. */
static double bell(double squared_distance) {
    return squared_distance < 40 ? exp(-squared_distance) : 0;
}

double wave_depth(const wave_problem *problem, int64_t i, int64_t j) {
    if (i < 0 || j < 0 || i >= problem->nx || j >= problem->ny)
        return 0;
    double depth = problem->depth
                       ? problem->depth[i + problem->nx * j]
                       : problem->depth_at(problem, wave_x(problem, i), wave_y(problem, j));
    if (!(depth > 0))
        return 0;
    return depth > problem->min_depth ? depth : problem->min_depth;
}

static double largest_over_water(const wave_problem *problem,
                                 double (*value)(const wave_problem *, int64_t, int64_t)) {
    double largest = 0;
    for (int64_t j = 0; j < problem->ny; j++)
        for (int64_t i = 0; i < problem->nx; i++) {
            double size = fabs(value(problem, i, j));
            if (size > largest && wave_depth(problem, i, j) > 0)
                largest = size;
        }
    return largest;
}

double wave_max_depth(const wave_problem *problem) {
    return largest_over_water(problem, wave_depth);
}

/* On the grid's middle row. */
static double depth_at_x(const wave_problem *problem, double x) {
    return wave_depth(problem, llround((x - problem->x0) / problem->dx), problem->ny / 2);
}

/* Teng and Wu's close fit to the solitary wave of these equations. */
static double soliton_surface(const wave_problem *problem, double x) {
    const wave_soliton *wave = &problem->soliton;
    double depth = wave->height > 0 ? depth_at_x(problem, wave->x) : 0;
    if (depth == 0)
        return 0;
    double a = wave->height / depth;
    double t = tanh(sqrt(0.75 * a / (1 + 0.68 * a)) * (x - wave->x) / depth);
    return wave->height * (1 - t * t) / (1 + a * t * t);
}

double wave_initial_surface(const wave_problem *problem, int64_t i, int64_t j) {
    const wave_hump *hump = &problem->hump;
    double given = problem->surface ? problem->surface[i + problem->nx * j] : 0;
    double surface = (isnan(given) ? 0 : given) + soliton_surface(problem, wave_x(problem, i));
    if (hump->height == 0)
        return surface;
    double x = wave_x(problem, i) - hump->x, y = wave_y(problem, j) - hump->y;
    return surface + hump->height * bell((x * x + y * y) / (hump->radius * hump->radius));
}

/* A wave of fixed shape and speed c carries the flux (H + eta) u = c eta. */
double wave_initial_velocity(const wave_problem *problem, int64_t i, int64_t j) {
    double surface = soliton_surface(problem, wave_x(problem, i) + problem->dx / 2);
    if (surface == 0 || wave_depth(problem, i, j) == 0 || wave_depth(problem, i + 1, j) == 0)
        return 0;
    double depth = depth_at_x(problem, problem->soliton.x), a = problem->soliton.height / depth;
    double speed =
        (1 + a) / a * sqrt(6 * WAVE_GRAVITY * depth * ((1 + a) * log1p(a) - a) / (3 + 2 * a));
    return speed * surface / (depth + surface);
}

double wave_initial_height(const wave_problem *problem) {
    return fmax(largest_over_water(problem, wave_initial_surface), fabs(problem->maker.amplitude));
}

double wave_default_min_depth(const wave_problem *problem) {
    double deepest = wave_max_depth(problem);
    return fmin(fmax(5 * wave_initial_height(problem), deepest / 1000), deepest / 2);
}

bool wave_is_wet(const wave_problem *problem, double x, double y) {
    double i = floor((x - problem->x0) / problem->dx + 0.5);
    double j = floor((y - problem->y0) / problem->dy + 0.5);
    return i >= 0 && j >= 0 && i < problem->nx && j < problem->ny &&
           wave_depth(problem, (int64_t)i, (int64_t)j) > 0;
}

static double maker_width(const wave_problem *problem) {
    double speed = sqrt(WAVE_GRAVITY * depth_at_x(problem, problem->maker.x));
    return fmax(speed * problem->maker.period / 16, 1.5 * problem->dx);
}

double wave_maker_shape(const wave_problem *problem, double x) {
    if (problem->maker.amplitude == 0)
        return 0;
    double distance = (x - problem->maker.x) / maker_width(problem);
    return bell(distance * distance);
}

/* A source whose Fourier transform at the wavenumber k is S makes waves of amplitude S / (2 c_g).
 * It swells over two periods, so that it makes no others. */
double wave_maker_pulse(const wave_problem *problem, double time) {
    const wave_maker *maker = &problem->maker;
    if (maker->amplitude == 0)
        return 0;
    double depth = depth_at_x(problem, maker->x), width = maker_width(problem);
    double omega = 2 * pi / maker->period;
    double speed = sqrt(WAVE_GRAVITY * depth - problem->epsilon * pow(omega * depth, 2) / 3);
    double group_speed = pow(speed, 3) / (WAVE_GRAVITY * depth);
    double transform = width * sqrt(pi) * exp(-pow(omega / speed * width / 2, 2));
    double swell = pow(sin(pi / 4 * fmin(time / maker->period, 2)), 2);
    return 2 * group_speed * maker->amplitude / transform * swell * sin(omega * time);
}

/* Bounds omega^2 = g K / (1 + epsilon H K / 3), where K bounds -div(H grad) at this cell. The
 * faces' depths matter: a shallow cell beside a deep one has the fastest waves. */
static double squared_frequency(const wave_problem *problem, int64_t i, int64_t j) {
    double depth = wave_depth(problem, i, j), stiffness = 0;
    for (int side = -1; depth > 0 && side <= 1; side += 2) {
        double along = wave_depth(problem, i + side, j), across = wave_depth(problem, i, j + side);
        stiffness += along > 0 ? (depth + along) / (problem->dx * problem->dx) : 0;
        stiffness += across > 0 ? (depth + across) / (problem->dy * problem->dy) : 0;
    }
    return WAVE_GRAVITY * stiffness / (1 + problem->epsilon * depth * stiffness / 3);
}

double wave_dt_limit(const wave_problem *problem) {
    return 2 / sqrt(largest_over_water(problem, squared_frequency));
}

double wave_finest_spacing(const wave_problem *problem) {
    if (problem->nx == 1 || problem->ny == 1)
        return problem->ny == 1 ? problem->dx : problem->dy;
    return fmin(problem->dx, problem->dy);
}

/* Dispersion keeps the limit from shrinking with the cells, so accuracy sets a second one. */
double wave_default_dt(const wave_problem *problem) {
    double speed = sqrt(WAVE_GRAVITY * wave_max_depth(problem));
    return fmin(0.6 * wave_dt_limit(problem), 2 * wave_finest_spacing(problem) / speed);
}
