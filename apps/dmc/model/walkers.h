/* Walkers for N bosons of diameter a, in trap units (hbar = m = omega = 1):
 *
 *     H = sum_i (-laplacian_i + x_i^2 + y_i^2 + lambda^2 z_i^2) / 2,  with all r_ij > a.
 *
 * A walker is a row of four floats for each particle: x, y, z and a spare. Importance sampling
 * uses the spare and adds a second row. A single particle without it has no spare. For pure
 * estimates the positions of some of its ancestors follow, at three floats a particle. */
#ifndef APPS_DMC_MODEL_WALKERS_H
#define APPS_DMC_MODEL_WALKERS_H

#include "apps/common/simd/kernel.h"

#include <funcentric.h>

typedef struct dmc_gas {
    int64_t particles;
    double diameter, lambda;
    bool plain; /* no importance sampling */
    bool pure;  /* walkers remember their ancestors */
    simd_kernel kernel;
} dmc_gas;

enum { DMC_ACROSS, DMC_ALONG, DMC_DIRECTIONS }; /* x and y; z */
enum { DMC_ROW = 4, DMC_SHELLS = 50, DMC_ANCESTORS = 6 };

/* What all walkers share during one step. Energies are in hbar omega, times in 1 / omega. */
typedef struct dmc_step {
    double timestep;
    double alpha[DMC_DIRECTIONS]; /* the trial function has exp(-alpha x^2 / 2) */
    double reference_energy;      /* the best estimate so far */
    double trial_energy;          /* the same, shifted to steer the population */
    double acceptance;            /* the recent share of moves that were accepted */
    double density_radius;        /* of the outermost shell */
    bool branching, sampling_density;
} dmc_step;

/* Sums over walkers, where w is a walker's weight, e its local energy less the reference energy,
 * and q its sum of squared coordinates in one direction. Without importance sampling there is only
 * the first, and the density. */
enum {
    DMC_SUM_GROWTH,   /* w - 1 */
    DMC_SUM_ENERGY,   /* w e */
    DMC_SUM_ACCEPTED, /* 1 for a walker that moved */
    DMC_SUM_Q,
    DMC_SUM_QQ = DMC_SUM_Q + DMC_DIRECTIONS,
    DMC_SUM_EQ = DMC_SUM_QQ + DMC_DIRECTIONS,
    DMC_SUM_DENSITY = DMC_SUM_EQ + DMC_DIRECTIONS, /* particles in each shell, and then beyond */
    DMC_SUMS = DMC_SUM_DENSITY + DMC_SHELLS + 1
};

static inline bool dmc_interacts(const dmc_gas *gas) {
    return gas->particles > 1 && gas->diameter > 0;
}

static inline double dmc_frequency(const dmc_gas *gas, int direction) {
    return direction == DMC_ALONG ? gas->lambda : 1;
}

static inline bool dmc_is_single(const dmc_gas *gas) {
    return gas->plain && gas->particles == 1 && !gas->pure;
}

static inline int64_t dmc_particle_floats(const dmc_gas *gas) {
    if (dmc_is_single(gas))
        return 3;
    return gas->plain ? DMC_ROW : 2 * DMC_ROW;
}

static inline int64_t dmc_walker_floats(const dmc_gas *gas) {
    return gas->particles * (dmc_particle_floats(gas) + (gas->pure ? 3 * DMC_ANCESTORS : 0));
}

/* A guided walker's weight is exp(steering - effective_timestep (e + e') / 2), where e and e' are
 * its local energies less the reference, and at least -cutoff. */
typedef struct dmc_weighting {
    float offset; /* the constant in e: N sum alpha / 2, less the reference energy */
    float cutoff, steering, effective_timestep;
} dmc_weighting;

dmc_weighting dmc_plan_weighting(const dmc_gas *gas, const dmc_step *step);

/* Fails if the spheres do not fit into a cloud three times as wide as the ideal gas. */
int dmc_check_room(const dmc_gas *gas);

/* Gives zeroed walkers their first positions. */
int dmc_place(const dmc_gas *gas, float *walkers, int64_t count, fnc_random *random);

/* Moves the walkers and adds to the sums. `markers` holds ones, and gets the number of copies of
 * each walker that should live on. */
typedef int dmc_move_fn(const dmc_gas *gas, const dmc_step *step, float *walkers, double *markers,
                        int64_t count, fnc_random *random, double *sums);
dmc_move_fn dmc_move;

typedef void dmc_sample_fn(const dmc_gas *gas, const dmc_step *step, const float *walkers,
                           int64_t count, double *sums);
dmc_sample_fn dmc_sample_density;

/* The kernels behind those. */
typedef int dmc_start_fn(const dmc_gas *gas, float *walkers, int64_t count);
dmc_start_fn dmc_start_guided_portable, dmc_start_guided_avx2;
dmc_move_fn dmc_move_guided_portable, dmc_move_guided_avx2;
dmc_move_fn dmc_move_plain_portable, dmc_move_plain_avx2;
dmc_move_fn dmc_move_single_portable, dmc_move_single_avx2;
dmc_sample_fn dmc_sample_density_portable, dmc_sample_density_avx2;

#endif
