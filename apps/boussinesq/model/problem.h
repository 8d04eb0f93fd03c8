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

/* Sends regular waves east and west from the line at x. An amplitude of 0 is none. */
typedef struct wave_maker {
    double x, amplitude, period;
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

    /* Still-water depth, positive down; zero, negative or NaN is land. Where `depth` is NULL,
     * `depth_at` gives it. */
    const double *depth;
    double (*depth_at)(const wave_problem *problem, double x, double y);
    double min_depth; /* shallower water is deepened to this; see wave_default_min_depth */

    /* The initial state is the sum of these. */
    const double *surface; /* or NULL; NaN counts as 0 */
    wave_hump hump;
    wave_soliton soliton;

    /* Forcing, or NULL: water added in m/s, and pressure on the surface over density in m^2/s^2. */
    double (*source)(const wave_problem *problem, double x, double y, double time);
    double (*pressure)(const wave_problem *problem, double x, double y, double time);

    wave_maker maker;
    bool open[WAVE_SIDES]; /* an open side absorbs; the others are walls */
    double absorber_width; /* of the layer inside each open side; 0 chooses one */
    double alpha, epsilon; /* the weights of nonlinearity and dispersion, normally 1 */

    /* Keeps the full slope terms even where the bed makes them unstable; see bed.h. */
    bool keep_slope_terms;

    /* A wave has arrived once |surface| reaches this; 0 means 1 % of wave_initial_height. */
    double arrival_height;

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

/* The depth that the model uses: 0 on land and outside the grid, else at least min_depth. */
double wave_depth(const wave_problem *problem, int64_t i, int64_t j);
double wave_max_depth(const wave_problem *problem);

/* The surface of a wet cell at the start, and the eastward velocity on its east face. */
double wave_initial_surface(const wave_problem *problem, int64_t i, int64_t j);
double wave_initial_velocity(const wave_problem *problem, int64_t i, int64_t j);

/* The largest |surface| at the start, or the wave maker's amplitude if that is more. */
double wave_initial_height(const wave_problem *problem);

/* A minimum depth that this problem's waves are unlikely to drain. Set the initial state first. */
double wave_default_min_depth(const wave_problem *problem);

/* Whether a gauge at this place would stand in a wet cell of the grid. */
bool wave_is_wet(const wave_problem *problem, double x, double y);

/* The wave maker adds water at wave_maker_shape(x) * wave_maker_pulse(time), in m/s. The pulse is
 * NaN if the maker stands on land, or the equations have no wave of its period. */
double wave_maker_shape(const wave_problem *problem, double x);
double wave_maker_pulse(const wave_problem *problem, double time);

/* Steps longer than the limit are unstable; the default keeps a margin and resolves the waves. */
double wave_dt_limit(const wave_problem *problem);
double wave_default_dt(const wave_problem *problem);

#endif
