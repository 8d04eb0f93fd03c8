/* A hard sea bed: cliffs, islands, lakes of one cell, and roughness from cell to cell. */
#ifndef TESTS_BOUSSINESQ_ISLANDS_H
#define TESTS_BOUSSINESQ_ISLANDS_H

#include "tests/apps/boussinesq/model/waves.h"

static inline double island_depth(const wave_problem *problem, double x, double y) {
    uint64_t cell = (uint64_t)(x / problem->dx) + 1000 * (uint64_t)(y / problem->dy);
    return 700 + 900 * sin(x / 2500) * sin(y / 3100) + 150 * noise(cell) + (x > 9000 ? 0 : 800);
}

static inline wave_problem islands(int64_t nx, int64_t ny) {
    wave_problem problem = basin(nx, ny, 400.0 * nx, 450.0 * ny);
    problem.depth_at = island_depth;
    problem.hump = (wave_hump){6000, 7000, 2, 2500};
    problem.fade_depth = wave_default_fade_depth(&problem);
    return problem;
}

static inline double shelf_depth(const wave_problem *problem, double x, double y) {
    (void)problem, (void)y;
    return x < 60 ? 5 : 0.05;
}

#endif
