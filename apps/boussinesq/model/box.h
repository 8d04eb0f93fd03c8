/* The serial solver, on one box of cells. With u = grad phi and psi = d phi / dt, in SI units:
 *
 *   continuity  eta_t + div((H + alpha eta) u + epsilon H (eta_t / 6 - grad H . u / 3) grad H) = 0
 *   Bernoulli   psi + alpha u.u / 2 + g eta - epsilon (H div(H grad psi) / 2 - H^2 lap psi / 6) = 0
 *
 * eta and psi live in the cells at whole steps, and u on the faces at half steps. The outermost
 * ring of a box is its boundary condition: land, or values that the caller supplies. */
#ifndef BOUSSINESQ_MODEL_BOX_H
#define BOUSSINESQ_MODEL_BOX_H

#include "apps/boussinesq/model/maker.h"
#include "apps/boussinesq/model/surround.h"

#include <stddef.h>

typedef enum wave_equation { WAVE_CONTINUITY, WAVE_BERNOULLI } wave_equation;

/* What is the same for every box and step. */
typedef struct wave_model {
    const wave_problem *problem;
    double tolerance;
    double height, max_depth; /* wave_initial_height and wave_max_depth */
    double dt;                /* of a whole step */
    wave_surround around;
    maker_setting maker;
} wave_model;

/* Whether it needs more than a plane with walls and full nonlinearity, which has faster kernels. */
static inline bool wave_is_general(const wave_model *model) {
    const wave_problem *problem = model->problem;
    return problem->radius > 0 || problem->fade_depth > 0 || wave_has_layers(&model->around);
}

/* Columns from `west` up to but not including `east`, and rows likewise. */
typedef struct wave_cells {
    int64_t west, east, south, north;
} wave_cells;

/* What never changes; see bed.h. */
typedef struct wave_bed {
    float *depth;   /* H in m; 0 on land */
    float *gentle;  /* the weight of the full slope terms, from 0 to 1 */
    float *damping; /* 1/s; 0 outside the first model's absorbing layers */
    /* For each row: wave_stretch, and the lengths of its south and north faces over its width. */
    double *rows;
    /* 1 / (1 + sigma dt / 2) for each column, its east face, each row, and its north face. */
    float *keeps;
    bool has_layer; /* not all of those are 1 */
} wave_bed;

typedef struct wave_box {
    const wave_model *model;
    double time, dt; /* the step is of length dt and ends at `time`, for eta */
    int64_t nx, ny;
    int64_t i0, j0;   /* where its first cell is in the problem's grid */
    wave_cells owned; /* the cells that it answers for, all inside the ring */
    wave_bed bed;
    double *eta;               /* m */
    double *psi;               /* m^2/s^2; between solves, the smaller psi + g eta */
    double *u, *v;             /* m/s, on a cell's east and north faces */
    double *right;             /* the right-hand side of the equation being solved */
    double *highest, *arrival; /* m and s; see wave_waiting_offset */
    /* Where the model has matched layers: the part of eta that has come along y, and what the past
     * adds to Bernoulli's right-hand side. */
    double *split, *lag;
    /* 1 if the last solve left all the owned cells within the tolerance, and otherwise 0. New
     * values around them can then have spoilt only their outermost. */
    double *inside_solved;
    void *scratch; /* wave_scratch_bytes, aligned to 64 */
} wave_box;

typedef enum wave_outcome { WAVE_SETTLED, WAVE_CHANGED, WAVE_DIVERGED } wave_outcome;

/* The steps that are vectorised. One time step is, in order: begin and solve continuity, conserve,
 * begin and solve Bernoulli, accelerate, record. */
typedef struct wave_kernel {
    /* Sets the right-hand side, and a first guess at the unknown. */
    void (*begin)(const wave_box *box, wave_equation equation);
    /* Changes nothing if the owned cells already meet the tolerance. Otherwise gains several
     * digits inside the ring, unless it diverges. */
    wave_outcome (*solve)(const wave_box *box, wave_equation equation, int64_t iteration);
    /* Recomputes the owned eta from the fluxes, so that no tolerance can cost any water. */
    void (*conserve)(const wave_box *box);
    /* Advances u and v by dt grad psi. */
    void (*accelerate)(const wave_box *box);
    /* Updates `highest` and `arrival`, and returns whether wave_box_alarm has reached 1. */
    bool (*record)(const wave_box *box);
} wave_kernel;

extern const wave_kernel wave_kernel_portable, wave_kernel_avx2;

size_t wave_scratch_bytes(int64_t nx, int64_t ny);

/* Sets the initial state. The fields must be zero. */
void wave_box_start(const wave_box *box);

/* Adds the wave maker and the problem's forcing to the right-hand side. */
void wave_box_force(const wave_box *box, wave_equation equation);

/* Adds the owned cells' integrals of eta and |eta| to volumes[0] and [1]. */
void wave_box_add_volumes(const wave_box *box, double *volumes);

/* The owned cells' share of the surface at a gauge, which is bilinear between the wet cells. */
double wave_box_gauge(const wave_box *box, const wave_gauge *gauge);

enum { WAVE_MOST_GROWTH = 100 };

/* The largest alarm of the owned cells. It reaches 1 when a wet cell runs dry, or its wave is
 * WAVE_MOST_GROWTH times the initial height. */
double wave_box_alarm(const wave_box *box);

/* The grid index i + nx j at or nearest to an owned wet cell whose alarm is at least `level`, or
 * -1. */
int64_t wave_box_find_alarm(const wave_box *box, double level);

/* The height that errors and growth are measured against; never 0. */
static inline double wave_scale(const wave_model *model) {
    return model->height > 0 ? model->height : 1e-3 * model->max_depth;
}

/* A wave has arrived once the surface has moved this far. */
static inline double wave_arrival_height(const wave_model *model) {
    double given = model->problem->arrival_height;
    return given > 0 ? given : wave_scale(model) / (model->problem->is_first_model ? 100 : 1000);
}

/* Until a wave has come, a cell's arrival time is negative: the level to measure from, less this.
 */
static inline double wave_waiting_offset(const wave_model *model) {
    return model->problem->is_first_model ? 1 : 0x1p15;
}

/* 1 / fade_depth, or a number so large that nothing fades. */
static inline float wave_per_fade_depth(const wave_problem *problem) {
    return problem->fade_depth > 1e-12 ? (float)(1 / problem->fade_depth) : 1e12F;
}

/* A box that barely meets the tolerance can keep its neighbour's edge from ever meeting it. So
 * every fifth Schwarz iteration asks for more digits. */
static inline bool wave_is_strict(int64_t iteration) {
    return iteration % 5 == 4;
}

/* In the units of that equation's unknown. */
static inline double wave_allowed_residual(const wave_model *model, wave_equation equation,
                                           int64_t iteration) {
    double metres = model->tolerance * wave_scale(model) * (wave_is_strict(iteration) ? 1e-4 : 1);
    return equation == WAVE_BERNOULLI ? WAVE_GRAVITY * metres : metres;
}

#endif
