/* What is to be simulated, in metres and seconds. */
#ifndef BOUSSINESQ_MODEL_PROBLEM_H
#define BOUSSINESQ_MODEL_PROBLEM_H

#include <stdbool.h>
#include <stdint.h>

#define WAVE_GRAVITY 9.81 /* m/s^2 */

typedef enum wave_side { WAVE_WEST, WAVE_EAST, WAVE_SOUTH, WAVE_NORTH, WAVE_SIDES } wave_side;

/* Water at rest, raised by height * exp(-(distance / radius)^2). A height of 0 is none. */
typedef struct wave_hump {
    double x, y, height, radius;
} wave_hump;

/* A solitary wave whose crest starts at x and runs east. A height of 0 is none. */
typedef struct wave_soliton {
    double x, height;
} wave_soliton;

/* Sends waves both ways from the line x = place, or y = place. An amplitude of 0 is none. */
typedef struct wave_maker {
    double place, amplitude, period;
    bool sends_along_y;
    /* In place of the period: what wave_maker_pulses made of a record, `interval` seconds apart. */
    const double *pulses;
    int64_t pulse_count;
    double interval;
} wave_maker;

typedef struct wave_gauge {
    const char *name;
    double x, y;
} wave_gauge;

typedef struct wave_problem wave_problem;

/* Cell (i, j) has its centre at (x0 + i dx, y0 + j dy) and is element i + nx j of an array: x runs
 * east and y north. The problem owns nothing that it points to. */
struct wave_problem {
    int64_t nx, ny;
    double dx, dy, x0, y0;

    /* On a sphere, y / radius is the latitude and x / parallel_radius the longitude. So dx is a
     * cell's width at one latitude, and wave_stretch gives the others. A radius of 0 is a plane. */
    double radius, parallel_radius;
    bool is_periodic; /* the east side joins the west */

    /* Still-water depth, positive down; zero, negative or NaN is land. Where `depth` is NULL,
     * `depth_at` gives it. */
    const double *depth;
    double (*depth_at)(const wave_problem *problem, double x, double y);
    double min_depth;  /* shallower water is deepened to this */
    double fade_depth; /* in shallower water the nonlinear terms fade; see wave_nonlinear_share */

    /* The initial state is the sum of these. */
    const double *surface; /* or NULL; NaN counts as 0 */
    wave_hump hump;
    wave_soliton soliton;

    /* Forcing, or NULL: water added in m/s, and pressure on the surface over density in m^2/s^2. */
    double (*source)(const wave_problem *problem, double x, double y, double time);
    double (*pressure)(const wave_problem *problem, double x, double y, double time);

    wave_maker maker;
    bool open[WAVE_SIDES]; /* an open side absorbs; the others are walls */
    double absorber_width; /* of the layer beyond each open side; 0 chooses one */
    double alpha, epsilon; /* the weights of nonlinearity and dispersion, normally 1 */

    /* Keeps the full slope terms even where the bed makes them unstable; see bed.h. */
    bool keep_slope_terms;

    /* A wave has arrived once the surface has moved this far; 0 chooses by wave_initial_height. */
    double arrival_height;

    /* The model of runs that were saved without a fade depth. Its layers lie inside the grid and
     * damp all directions alike, and its arrival counts from still water. */
    bool is_first_model;

    const wave_gauge *gauges;
    int64_t gauge_count;
};

static inline double wave_x(const wave_problem *problem, int64_t i) {
    return problem->x0 + (double)i * problem->dx;
}

static inline double wave_y(const wave_problem *problem, int64_t j) {
    return problem->y0 + (double)j * problem->dy;
}

/* The smaller of dx and dy, leaving out an axis that has only one cell. */
double wave_finest_spacing(const wave_problem *problem);

/* A cell's width over dx, at a row that may be fractional or lie beyond an open side. */
double wave_stretch(const wave_problem *problem, double row);

/* Whether the sea goes on beyond this side, over a bed that is the same as at the side. */
bool wave_goes_on(const wave_problem *problem, wave_side side);

/* The depth that the model uses: 0 on land and beyond a wall, else at least min_depth. */
double wave_depth(const wave_problem *problem, int64_t i, int64_t j);
double wave_max_depth(const wave_problem *problem);

/* The surface of a wet cell at the start, and the eastward velocity on its east face. */
double wave_initial_surface(const wave_problem *problem, int64_t i, int64_t j);
double wave_initial_velocity(const wave_problem *problem, int64_t i, int64_t j);

/* The largest |surface| at the start, or the wave maker's amplitude if that is more. */
double wave_initial_height(const wave_problem *problem);

/* A depth that this problem's waves are unlikely to drain. Set the initial state first. */
double wave_default_fade_depth(const wave_problem *problem);

/* What the first model deepened all water to. */
double wave_first_min_depth(const wave_problem *problem);

/* The weight of the nonlinear terms in water this deep, from 0 to 1. */
static inline double wave_nonlinear_share(const wave_problem *problem, double depth) {
    double ratio = depth < problem->fade_depth ? depth / problem->fade_depth : 1;
    return ratio * ratio;
}

/* Falls as exp(-squared_distance). */
double wave_bell(double squared_distance);

/* Whether a gauge at this place would stand in a wet cell of the grid. */
bool wave_is_wet(const wave_problem *problem, double x, double y);

/* Steps longer than the limit are unstable; the default keeps a margin and resolves the waves. */
double wave_dt_limit(const wave_problem *problem);
double wave_default_dt(const wave_problem *problem);

#endif
