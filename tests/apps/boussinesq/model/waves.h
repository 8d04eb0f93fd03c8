/* Running a wave problem, for tests and benchmarks. */
#ifndef TESTS_BOUSSINESQ_WAVES_H
#define TESTS_BOUSSINESQ_WAVES_H

#include "apps/boussinesq/model/cases.h"
#include "apps/boussinesq/simulation.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static const double pi = 3.14159265358979323846;

static fnc_runtime *runtime;

static inline void must(int status) {
    if (status != FNC_OK) {
        printf("Bail out! %s\n", fnc_error_message());
        exit(1);
    }
}

static inline double *new_field(const wave_problem *problem) {
    double *values = calloc(problem->nx * problem->ny, sizeof *values);
    if (!values)
        abort();
    return values;
}

/* Walls round [0, length] x [0, width], and all terms on. */
static inline wave_problem basin(int64_t nx, int64_t ny, double length, double width) {
    double dx = length / nx, dy = width / ny;
    return (wave_problem){.nx = nx,
                          .ny = ny,
                          .dx = dx,
                          .dy = dy,
                          .x0 = dx / 2,
                          .y0 = dy / 2,
                          .alpha = 1,
                          .epsilon = 1};
}

static inline double unit_depth(const wave_problem *problem, double x, double y) {
    (void)problem, (void)x, (void)y;
    return 1;
}

/* The problem's cells, as a band of a sphere that starts at a latitude in degrees. With 360 / nx
 * degrees to a cell it goes all round. */
static inline void wrap_round_sphere(wave_problem *problem, double south, double degrees_per_cell) {
    problem->radius = problem->parallel_radius = problem->dy / (degrees_per_cell * pi / 180);
    problem->dx = problem->dy;
    problem->x0 = problem->dx / 2;
    problem->y0 = problem->radius * south * pi / 180 + problem->dy / 2;
    problem->is_periodic = fabs((double)problem->nx * degrees_per_cell - 360) < 1e-9;
}

static inline wave_problem built_in(const char *name, int64_t nx, int64_t ny) {
    wave_problem problem;
    wave_case_named(name)->fill(&problem, nx, ny);
    return problem;
}

/* From -1 to 1, and the same on every machine. */
static inline double noise(uint64_t key) {
    for (int round = 0; round < 3; round++)
        key = (key ^ key >> 29) * 6364136223846793005U + 1442695040888963407U;
    return (double)(key >> 11) * 0x1p-52 - 1;
}

static inline simulation *begin(const wave_problem *problem, simulation_settings *settings) {
    simulation *run;
    must(simulation_resolve(problem, settings));
    must(simulation_create(runtime, problem, settings, &run));
    return run;
}

static inline void advance(simulation *run, int64_t steps) {
    for (int64_t step = 0; step < steps; step++)
        must(simulation_step(run));
}

/* The caller frees it. */
static inline double *surface_after(const wave_problem *problem, simulation_settings settings,
                                    int64_t steps) {
    simulation *run = begin(problem, &settings);
    double *surface = new_field(problem);
    advance(run, steps);
    must(simulation_gather(run, SIMULATION_SURFACE, surface));
    simulation_destroy(&run);
    return surface;
}

/* Over the water. A NULL `b` is zero. */
static inline double largest_difference(const wave_problem *problem, const double *a,
                                        const double *b) {
    double largest = 0;
    for (int64_t k = 0; k < problem->nx * problem->ny; k++) {
        double difference = fabs(a[k] - (b ? b[k] : 0));
        if (wave_depth(problem, k % problem->nx, k / problem->nx) > 0)
            largest = fmax(largest, isnan(difference) ? INFINITY : difference);
    }
    return largest;
}

#endif
