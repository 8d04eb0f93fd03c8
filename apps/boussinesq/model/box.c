/* The parts of the solver that take little time. */
#include "apps/boussinesq/model/box.h"

#include "apps/boussinesq/model/relax.h"
#include "apps/boussinesq/model/stencil.h"

#include <math.h>

size_t wave_scratch_bytes(int64_t nx, int64_t ny) {
    /* The relaxation needs the most, more than a double a cell and a few rows of them. */
    return relax_floats(nx, ny) * sizeof(float);
}

static int64_t clamp(int64_t value, int64_t low, int64_t high) {
    return value < low ? low : value > high ? high : value;
}

/* A layer starts with the surface at its near end. As that does not vary across the layer, it goes
 * into the part of eta that the layer spares. */
void wave_box_start(const wave_box *box) {
    const wave_problem *problem = box->model->problem;
    const int64_t *margin = box->model->around.margin;
    for (int64_t j = box->j0, k = 0; j < box->j0 + box->ny; j++)
        for (int64_t i = box->i0; i < box->i0 + box->nx; i++, k++) {
            box->arrival[k] = -wave_waiting_offset(box->model);
            if (box->bed.depth[k] == 0)
                continue;
            int64_t column = problem->is_periodic ? i
                                                  : clamp(i, -margin[WAVE_WEST],
                                                          problem->nx - 1 + margin[WAVE_EAST]);
            int64_t row = clamp(j, -margin[WAVE_SOUTH], problem->ny - 1 + margin[WAVE_NORTH]);
            box->eta[k] = box->highest[k] = wave_initial_surface(problem, column, row);
            box->u[k] = wave_initial_velocity(problem, column, row);
            box->arrival[k] += problem->is_first_model ? 0 : box->eta[k];
            if (column != i)
                box->split[k] = box->eta[k];
        }
}

/* A long wave's speed, and with it the water that it takes, goes as the root of the depth. */
static void add_made_water(const wave_box *box, double volume) {
    const wave_problem *problem = box->model->problem;
    const maker_setting *setting = &box->model->maker;
    bool along_y = problem->maker.sends_along_y;
    for (int64_t across = 1; across < (along_y ? box->ny : box->nx) - 1; across++) {
        double place =
            along_y ? wave_y(problem, box->j0 + across) : wave_x(problem, box->i0 + across);
        double made = volume * wave_maker_shape(problem, setting, place);
        for (int64_t along = 1; made != 0 && along < (along_y ? box->nx : box->ny) - 1; along++) {
            int64_t k = along_y ? along + box->nx * across : across + box->nx * along;
            double added = made * sqrt(box->bed.depth[k] / setting->depth) /
                           (along_y ? 1 : box->bed.rows[3 * along]);
            box->right[k] += added;
            if (along_y && box->split)
                box->split[k] += added;
        }
    }
}

void wave_box_force(const wave_box *box, wave_equation equation) {
    const wave_problem *problem = box->model->problem;
    bool adds_water = equation == WAVE_CONTINUITY;
    double (*forcing)(const wave_problem *, double, double, double) =
        adds_water ? problem->source : problem->pressure;
    double time = adds_water ? box->time - box->dt / 2 : box->time;
    double weight = adds_water ? box->dt : -1;
    if (adds_water && problem->maker.amplitude != 0)
        add_made_water(box, box->dt * wave_maker_pulse(problem, &box->model->maker, time));
    for (int64_t j = 1; forcing && j < box->ny - 1; j++)
        for (int64_t i = 1; i < box->nx - 1; i++)
            if (box->bed.depth[i + box->nx * j] > 0)
                box->right[i + box->nx * j] +=
                    weight * forcing(problem, wave_x(problem, box->i0 + i),
                                     wave_y(problem, box->j0 + j), time);
}

void wave_box_add_volumes(const wave_box *box, double *volumes) {
    const wave_problem *problem = box->model->problem;
    const wave_cells *owned = &box->owned;
    int64_t west = clamp(-box->i0, owned->west, owned->east),
            east = clamp(problem->nx - box->i0, west, owned->east);
    int64_t south = clamp(-box->j0, owned->south, owned->north),
            north = clamp(problem->ny - box->j0, south, owned->north);
    for (int64_t j = south; j < north; j++) {
        double area = problem->dx * problem->dy * box->bed.rows[3 * j];
        for (int64_t i = west; i < east; i++) {
            volumes[0] += area * box->eta[i + box->nx * j];
            volumes[1] += area * fabs(box->eta[i + box->nx * j]);
        }
    }
}

/* x and y are in cells. */
static double owned_share(const wave_box *box, double x, double y) {
    const wave_cells *owned = &box->owned;
    int64_t west = (int64_t)floor(x) - box->i0, south = (int64_t)floor(y) - box->j0;
    if (west < 0 || south < 0 || west >= box->nx - 1 || south >= box->ny - 1)
        return 0;
    double share = 0, wet = 0;
    for (int64_t j = south; j <= south + 1; j++)
        for (int64_t i = west; i <= west + 1; i++) {
            if (box->bed.depth[i + box->nx * j] == 0)
                continue;
            double weight = (1 - fabs(x - (box->i0 + i))) * (1 - fabs(y - (box->j0 + j)));
            wet += weight;
            if (i >= owned->west && i < owned->east && j >= owned->south && j < owned->north)
                share += weight * box->eta[i + box->nx * j];
        }
    return wet > 0 ? share / wet : 0;
}

double wave_box_gauge(const wave_box *box, const wave_gauge *gauge) {
    const wave_problem *problem = box->model->problem;
    double x = (gauge->x - problem->x0) / problem->dx, y = (gauge->y - problem->y0) / problem->dy;
    double turn = (double)problem->nx, share = owned_share(box, x, y);
    return problem->is_periodic
               ? share + owned_share(box, x - turn, y) + owned_share(box, x + turn, y)
               : share;
}

static double alarm_at(const wave_box *box, int64_t k) {
    const wave_problem *problem = box->model->problem;
    double eta = box->eta[k], depth = box->bed.depth[k];
    double alpha = problem->alpha * wave_faded(box->bed.depth[k], wave_per_fade_depth(problem));
    double drained = depth > 0 ? -alpha * eta / depth : 0;
    return isnan(eta) ? INFINITY
                      : fmax(drained, fabs(eta) / (WAVE_MOST_GROWTH * wave_scale(box->model)));
}

double wave_box_alarm(const wave_box *box) {
    double worst = 0;
    for (int64_t j = box->owned.south; j < box->owned.north; j++)
        for (int64_t i = box->owned.west; i < box->owned.east; i++)
            worst = fmax(worst, alarm_at(box, i + box->nx * j));
    return worst;
}

int64_t wave_box_find_alarm(const wave_box *box, double level) {
    const wave_problem *problem = box->model->problem;
    for (int64_t j = box->owned.south; j < box->owned.north; j++)
        for (int64_t i = box->owned.west; i < box->owned.east; i++) {
            int64_t k = i + box->nx * j;
            if (box->bed.depth[k] > 0 && alarm_at(box, k) >= level)
                return clamp(box->i0 + i, 0, problem->nx - 1) +
                       problem->nx * clamp(box->j0 + j, 0, problem->ny - 1);
        }
    return -1;
}
