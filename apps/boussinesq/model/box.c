/* The parts of the solver that take little time. */
#include "apps/boussinesq/model/box.h"

#include "apps/boussinesq/model/relax.h"

#include <math.h>

size_t wave_scratch_bytes(int64_t nx, int64_t ny) {
    /* The relaxation needs the most, more than a double a cell and a few rows of them. */
    return relax_floats(nx, ny) * sizeof(float);
}

void wave_box_start(const wave_box *box) {
    const wave_problem *problem = box->model->problem;
    for (int64_t j = 0, k = 0; j < box->ny; j++)
        for (int64_t i = 0; i < box->nx; i++, k++) {
            box->arrival[k] = -1;
            if (box->bed.depth[k] == 0)
                continue;
            box->eta[k] = box->highest[k] = wave_initial_surface(problem, box->i0 + i, box->j0 + j);
            box->u[k] = wave_initial_velocity(problem, box->i0 + i, box->j0 + j);
        }
}

void wave_box_force(const wave_box *box, wave_equation equation) {
    const wave_problem *problem = box->model->problem;
    bool adds_water = equation == WAVE_CONTINUITY;
    double (*forcing)(const wave_problem *, double, double, double) =
        adds_water ? problem->source : problem->pressure;
    double time = adds_water ? box->time - box->dt / 2 : box->time;
    double weight = adds_water ? box->dt : -1;
    double pulse = adds_water ? wave_maker_pulse(problem, time) : 0;
    for (int64_t i = 1; (forcing || pulse != 0) && i < box->nx - 1; i++) {
        double x = wave_x(problem, box->i0 + i), made = pulse * wave_maker_shape(problem, x);
        for (int64_t j = 1; (forcing || made != 0) && j < box->ny - 1; j++) {
            int64_t k = i + box->nx * j;
            if (box->bed.depth[k] == 0)
                continue;
            double given = forcing ? forcing(problem, x, wave_y(problem, box->j0 + j), time) : 0;
            box->right[k] += weight * (made + given);
        }
    }
}

void wave_box_add_volumes(const wave_box *box, double *volumes) {
    double area = box->model->problem->dx * box->model->problem->dy;
    for (int64_t j = box->owned.south; j < box->owned.north; j++)
        for (int64_t i = box->owned.west; i < box->owned.east; i++) {
            volumes[0] += area * box->eta[i + box->nx * j];
            volumes[1] += area * fabs(box->eta[i + box->nx * j]);
        }
}

double wave_box_gauge(const wave_box *box, const wave_gauge *gauge) {
    const wave_problem *problem = box->model->problem;
    const wave_cells *owned = &box->owned;
    double x = (gauge->x - problem->x0) / problem->dx, y = (gauge->y - problem->y0) / problem->dy;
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

int64_t wave_box_find_alarm(const wave_box *box, double level) {
    const wave_problem *problem = box->model->problem;
    double per_height = 1 / wave_scale(box->model);
    for (int64_t j = box->owned.south; j < box->owned.north; j++)
        for (int64_t i = box->owned.west; i < box->owned.east; i++) {
            double eta = box->eta[i + box->nx * j], depth = box->bed.depth[i + box->nx * j];
            if (depth > 0 && !(wave_alarm(eta, depth, problem->alpha, per_height) < level))
                return box->i0 + i + problem->nx * (box->j0 + j);
        }
    return -1;
}
