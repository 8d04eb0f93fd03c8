#include "apps/boussinesq/model/problem.h"

#include <math.h>

/* Below exp(-40) a bell is lost in rounding, and exact zeros are cheaper to compute with. */
double wave_bell(double squared_distance) {
    return squared_distance < 40 ? exp(-squared_distance) : 0;
}

/* Beyond a side the latitude soon levels off, or a wide layer would reach the pole. */
enum { LEVELLING_CELLS = 4 };

double wave_stretch(const wave_problem *problem, double row) {
    const double highest_latitude = 85 * M_PI / 180;
    if (problem->radius == 0)
        return 1;
    double edge = fmin(fmax(row, -0.5), (double)problem->ny - 0.5);
    row = edge + LEVELLING_CELLS * tanh((row - edge) / LEVELLING_CELLS);
    double latitude =
        fmin(fabs(problem->y0 + row * problem->dy) / problem->radius, highest_latitude);
    return problem->radius * cos(latitude) / problem->parallel_radius;
}

bool wave_goes_on(const wave_problem *problem, wave_side side) {
    bool has_room = side < WAVE_SOUTH ? problem->nx > 1 && !problem->is_periodic : problem->ny > 1;
    return problem->open[side] && has_room && !problem->is_first_model;
}

/* Moves a cell outside the grid to the one whose bed it has. Returns false beyond a wall. */
static bool bring_inside(const wave_problem *problem, int64_t *i, int64_t *j) {
    int64_t nx = problem->nx, ny = problem->ny;
    if (problem->is_periodic)
        *i = (*i % nx + nx) % nx;
    const bool is_beyond[WAVE_SIDES] = {*i < 0, *i >= nx, *j < 0, *j >= ny};
    for (int side = 0; side < WAVE_SIDES; side++)
        if (is_beyond[side] && !wave_goes_on(problem, side))
            return false;
    *i = *i < 0 ? 0 : *i < nx ? *i : nx - 1;
    *j = *j < 0 ? 0 : *j < ny ? *j : ny - 1;
    return true;
}

double wave_depth(const wave_problem *problem, int64_t i, int64_t j) {
    bool is_inside = i >= 0 && j >= 0 && i < problem->nx && j < problem->ny;
    if (!is_inside && !bring_inside(problem, &i, &j))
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

static double squared_distance(const wave_problem *problem, double x, double y,
                               const wave_hump *hump) {
    double east = x - hump->x, north = y - hump->y, radius = problem->radius;
    if (radius == 0)
        return east * east + north * north;
    double along = sin(east / problem->parallel_radius / 2), up = sin(north / radius / 2);
    double haversine = up * up + cos(y / radius) * cos(hump->y / radius) * along * along;
    return pow(2 * radius * asin(sqrt(fmin(fmax(haversine, 0), 1))), 2);
}

double wave_initial_surface(const wave_problem *problem, int64_t i, int64_t j) {
    const wave_hump *hump = &problem->hump;
    double x = wave_x(problem, i), y = wave_y(problem, j);
    double given = problem->surface && bring_inside(problem, &i, &j)
                       ? problem->surface[i + problem->nx * j]
                       : 0;
    double surface = (isnan(given) ? 0 : given) + soliton_surface(problem, x);
    if (hump->height == 0)
        return surface;
    return surface + hump->height * wave_bell(squared_distance(problem, x, y, hump) /
                                              (hump->radius * hump->radius));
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

double wave_default_fade_depth(const wave_problem *problem) {
    return fmin(5 * problem->alpha * wave_initial_height(problem), wave_max_depth(problem) / 2);
}

double wave_first_min_depth(const wave_problem *problem) {
    double deepest = wave_max_depth(problem);
    return fmin(fmax(5 * wave_initial_height(problem), deepest / 1000), deepest / 2);
}

bool wave_is_wet(const wave_problem *problem, double x, double y) {
    double i = floor((x - problem->x0) / problem->dx + 0.5);
    double j = floor((y - problem->y0) / problem->dy + 0.5);
    return i >= 0 && j >= 0 && i < problem->nx && j < problem->ny &&
           wave_depth(problem, (int64_t)i, (int64_t)j) > 0;
}

/* Bounds omega^2 = g K / (1 + epsilon H K / 3), where K bounds -div(H grad) at this cell. The
 * faces' depths matter: a shallow cell beside a deep one has the fastest waves. */
static double squared_frequency(const wave_problem *problem, int64_t i, int64_t j, double dx) {
    double depth = wave_depth(problem, i, j), stiffness = 0;
    for (int side = -1; depth > 0 && side <= 1; side += 2) {
        double along = wave_depth(problem, i + side, j), across = wave_depth(problem, i, j + side);
        stiffness += along > 0 ? (depth + along) / (dx * dx) : 0;
        stiffness += across > 0 ? (depth + across) / (problem->dy * problem->dy) : 0;
    }
    return WAVE_GRAVITY * stiffness / (1 + problem->epsilon * depth * stiffness / 3);
}

double wave_dt_limit(const wave_problem *problem) {
    double largest = 0;
    int64_t beyond = 3 * (int64_t)LEVELLING_CELLS;
    for (int64_t j = -beyond; j < problem->ny + beyond; j++) {
        double dx = problem->dx * wave_stretch(problem, (double)j);
        for (int64_t i = -1; i <= problem->nx; i++)
            largest = fmax(largest, squared_frequency(problem, i, j, dx));
    }
    return 2 / sqrt(largest);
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
