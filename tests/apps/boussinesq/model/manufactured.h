#ifndef TESTS_BOUSSINESQ_MANUFACTURED_H
#define TESTS_BOUSSINESQ_MANUFACTURED_H

#include "tests/apps/boussinesq/model/waves.h"

/* The manufactured solution, in a basin of 8 by 6 m:
 *   H = 1 + bed,  eta = surface cos(2 t),  phi = potential sin(2 t). */
typedef struct mode {
    double value, gradient[2], laplacian;
} mode;

static inline mode cosines(double height, int m, int n, double x, double y) {
    double k = m * pi / 8, l = n * pi / 6, cx = cos(k * x), cy = cos(l * y);
    return (mode){height * cx * cy,
                  {-height * k * sin(k * x) * cy, -height * l * cx * sin(l * y)},
                  -height * (k * k + l * l) * cx * cy};
}

static inline mode bed(double x, double y) {
    return cosines(0.3, 2, 2, x, y);
}

static inline double surface(double x, double y) {
    return cosines(0.15, 2, 1, x, y).value;
}

static inline mode potential(double x, double y) {
    return cosines(0.6, 1, 2, x, y);
}

static inline double dot(mode a, mode b) {
    return a.gradient[0] * b.gradient[0] + a.gradient[1] * b.gradient[1];
}

static inline double wavy_depth(const wave_problem *problem, double x, double y) {
    (void)problem;
    return 1 + bed(x, y).value;
}

static inline double flux(const wave_problem *p, int axis, double x, double y, double t) {
    mode h = bed(x, y), phi = potential(x, y);
    double depth = 1 + h.value, eta = surface(x, y), c = cos(2 * t), s = sin(2 * t);
    return (depth + p->alpha * eta * c) * phi.gradient[axis] * s +
           p->epsilon * depth * (-2 * eta * s / 6 - dot(h, phi) * s / 3) * h.gradient[axis];
}

static inline double continuity_defect(const wave_problem *p, double x, double y, double t) {
    const double h = 1e-4;
    return -2 * surface(x, y) * sin(2 * t) + (flux(p, 0, x + h, y, t) - flux(p, 0, x - h, y, t) +
                                              flux(p, 1, x, y + h, t) - flux(p, 1, x, y - h, t)) /
                                                 (2 * h);
}

static inline double balancing_pressure(const wave_problem *p, double x, double y, double t) {
    mode h = bed(x, y), phi = potential(x, y);
    double depth = 1 + h.value, divergence = depth * phi.laplacian + dot(h, phi);
    double dispersion = depth * divergence / 2 - depth * depth * phi.laplacian / 6;
    return -(2 * cos(2 * t) * (phi.value - p->epsilon * dispersion) +
             p->alpha / 2 * dot(phi, phi) * pow(sin(2 * t), 2) +
             WAVE_GRAVITY * surface(x, y) * cos(2 * t));
}

/* After 1 s. The weights are not 1, so that a misplaced one shows. */
static inline double *manufactured(wave_problem *problem, simulation_settings settings,
                                   int64_t cells, int64_t steps, double *error) {
    *problem = basin(cells, cells, 8, 6);
    problem->alpha = 0.9;
    problem->epsilon = 1.1;
    problem->depth_at = wavy_depth;
    problem->source = continuity_defect;
    problem->pressure = balancing_pressure;
    problem->keep_slope_terms = true;
    double *exact = new_field(problem);
    for (int64_t k = 0; k < cells * cells; k++)
        exact[k] = surface(wave_x(problem, k % cells), wave_y(problem, k / cells));
    problem->surface = exact;
    settings.dt = 1.0 / steps;
    double *result = surface_after(problem, settings, steps);
    for (int64_t k = 0; k < cells * cells; k++)
        exact[k] *= cos(2);
    *error = largest_difference(problem, result, exact);
    free(exact);
    problem->surface = NULL;
    return result;
}

#endif
