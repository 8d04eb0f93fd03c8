#include "apps/boussinesq/model/cases.h"

#include <math.h>
#include <stddef.h>
#include <string.h>

#define COUNT(array) ((int64_t)(sizeof(array) / sizeof *(array)))

/* A channel from x = west to east, with square cells and its axis on y = 0. */
static wave_problem channel(double west, double east, int64_t nx, int64_t ny) {
    double dx = (east - west) / nx;
    return (wave_problem){.nx = nx,
                          .ny = ny,
                          .dx = dx,
                          .dy = dx,
                          .x0 = west + dx / 2,
                          .y0 = -dx * (ny - 1) / 2,
                          .alpha = 1,
                          .epsilon = 1};
}

/* How much of the way from `from` to `to` x has come, from 0 to 1. */
static double ramp(double x, double from, double to) {
    return fmin(fmax((x - from) / (to - from), 0), 1);
}

/* 2000 m deep at the walls and 1800 m in the middle. */
static double basin_depth(const wave_problem *problem, double x, double y) {
    double east = x / problem->x0, north = problem->ny > 1 ? y / problem->y0 : 0;
    double rise = (problem->nx > 1 ? 1 - east * east : 1) * (1 - north * north);
    return 2000 - 200 * rise * rise;
}

/* The cells stay 1 km wide on any grid, so that H / dx and the work for a cell stay the same. */
static void fill_hump(wave_problem *problem, int64_t nx, int64_t ny) {
    static const wave_gauge gauges[] = {{"centre", 0, 0}};
    *problem = channel(-500.0 * nx, 500.0 * nx, nx, ny);
    problem->depth_at = basin_depth;
    problem->hump = (wave_hump){.height = 1, .radius = 100 * fmax(nx, ny)};
    problem->gauges = gauges;
    problem->gauge_count = COUNT(gauges);
}

static double one_metre(const wave_problem *problem, double x, double y) {
    (void)problem, (void)x, (void)y;
    return 1;
}

static void fill_solitary(wave_problem *problem, int64_t nx, int64_t ny) {
    static const wave_gauge gauges[] = {{"x30", 30, 0}, {"x50", 50, 0}, {"x70", 70, 0}};
    *problem = channel(0, 100, nx, ny);
    problem->depth_at = one_metre;
    problem->soliton = (wave_soliton){.x = 20, .height = 0.1};
    problem->gauges = gauges;
    problem->gauge_count = COUNT(gauges);
}

static double beach_depth(const wave_problem *problem, double x, double y) {
    (void)problem, (void)y;
    return 0.218 - 4.36 / 53 * ramp(x, 15.04, 19.40) - 2.93 / 150 * ramp(x, 19.40, 22.33) -
           0.90 / 13 * ramp(x, 22.33, 23.23);
}

/* Case A of Briggs's experiment at the US Army Corps of Engineers. */
static void fill_composite_beach(wave_problem *problem, int64_t nx, int64_t ny) {
    static const wave_gauge gauges[] = {{"G4", 12.64, 0}, {"G5", 15.04, 0}, {"G6", 17.22, 0},
                                        {"G7", 19.40, 0}, {"G8", 20.86, 0}, {"G9", 22.33, 0},
                                        {"G10", 22.80, 0}};
    *problem = channel(0, 23.23, nx, ny);
    problem->depth_at = beach_depth;
    problem->soliton = (wave_soliton){.x = 7, .height = 0.0082};
    problem->open[WAVE_WEST] = true;
    problem->absorber_width = 2;
    problem->gauges = gauges;
    problem->gauge_count = COUNT(gauges);
}

static double bar_depth(const wave_problem *problem, double x, double y) {
    (void)problem, (void)y;
    return 0.8 - 0.6 * (ramp(x, 11.01, 23.04) - ramp(x, 27.04, 33.07));
}

/* Dingemans's experiment of 1994 at Delft Hydraulics. */
static void fill_dingemans(wave_problem *problem, int64_t nx, int64_t ny) {
    static const wave_gauge gauges[] = {{"x1", 3.04, 0},  {"x2", 9.44, 0},  {"x3", 20.04, 0},
                                        {"x4", 26.04, 0}, {"x5", 30.44, 0}, {"x6", 37.04, 0}};
    *problem = channel(-16, 50, nx, ny);
    problem->depth_at = bar_depth;
    problem->maker = (wave_maker){.place = -5, .amplitude = 0.02, .period = 2.02 * sqrt(2)};
    problem->open[WAVE_WEST] = problem->open[WAVE_EAST] = true;
    problem->absorber_width = 8;
    problem->gauges = gauges;
    problem->gauge_count = COUNT(gauges);
}

static const wave_case cases[] = {
    {"hump", "a hump released in a closed basin with 1 km cells", 1000, 1000, 0, 40, fill_hump},
    {"solitary", "a solitary wave in a flat channel", 1000, 1, 18, 0, fill_solitary},
    {"composite-beach", "a solitary wave up three slopes to a wall (Briggs)", 580, 1, 25, 0,
     fill_composite_beach},
    {"dingemans", "regular waves over a submerged bar (Dingemans)", 1320, 1, 70, 0, fill_dingemans},
};

const wave_case *wave_case_at(int64_t index) {
    return index >= 0 && index < COUNT(cases) ? &cases[index] : NULL;
}

const wave_case *wave_case_named(const char *name) {
    for (int64_t index = 0; index < COUNT(cases); index++)
        if (strcmp(cases[index].name, name) == 0)
            return &cases[index];
    return NULL;
}
