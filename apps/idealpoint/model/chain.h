/* One Markov chain for the model of Clinton, Jackman and Rivers:
 *
 *     z_ij = beta_j . x_i - alpha_j + N(0, 1),   member i votes yea on j when z_ij > 0,
 *     x_i ~ N(0, I),   beta_j ~ N(0, 25 I),   alpha_j ~ N(0, 25). */
#ifndef IDEALPOINT_MODEL_CHAIN_H
#define IDEALPOINT_MODEL_CHAIN_H

#include "apps/common/simd/lane_tables.h"
#include "legislature.h"

#include <funcentric.h>

#define MEMBER_PRIOR_PRECISION 1.0F
#define VOTE_PRIOR_PRECISION 0.04F

/* Additions to the plain Gibbs sampler. Each leaves the posterior as it is. */
enum {
    MOVE_OVERRELAX = 1,    /* land on the far side of each conditional mean */
    MOVE_SCALE_LATENT = 2, /* rescale a vote's latent values together with its parameters */
    MOVE_LANGEVIN = 4,     /* Metropolis steps with the latent values integrated out */
    MOVE_EXPAND = 8,       /* shift, shear and stretch the whole space */
    MOVE_HAMILTON = 16,    /* in one dimension, trajectories of all parameters together */
    ALL_MOVES = 31
};

/* A Langevin step costs about two Gibbs steps, so each block takes one in so many iterations. */
enum { LANGEVIN_PERIOD = 32 };

/* A shorter burn-in leaves out the search for a mode, and the trajectories. */
enum { LEAST_TUNED_BURNIN = 200 };

enum { MAX_TERMS = MAX_DIMS + 1, MAX_MEMBER_SUMS = MAX_DIMS * (MAX_DIMS + 3) / 2 };

/* Room for the kernel, as parts of one allocation. Only `lanes` outlives an iteration. */
typedef struct workspace {
    lane_tables *lanes;
    float *packed;      /* one block's observed cells: means, then latent values */
    float *latents;     /* those values as [entry][lane] */
    float *spare;       /* as long as the two above; Langevin steps borrow it and `packed` */
    float *member_sums; /* [member][sum][lane] */
    float *table;       /* [cell][term], for Langevin steps */
    float *covariates;  /* [lane][term][cell of a row], likewise */
    float *phase;       /* three phase points, for trajectories */
    int64_t row_room;   /* cells in the longest row */
} workspace;

typedef struct chain {
    /* The whole state. An iteration's random numbers depend on the key and its number alone. */
    uint64_t key;
    int64_t iteration; /* how many are done */
    float *values;     /* one draw, not standardised, and then what the burn-in has tuned */

    const legislature *house;
    int64_t burnin; /* the iterations in which it may tune itself; 0 at first */
    unsigned moves;
    workspace room;
} chain;

/* Starts near the legislature's start values. Returns an fnc_status; call chain_free whatever it
 * is. */
int chain_create(const legislature *house, uint64_t key, chain *result);

/* The floats in `values`. */
int64_t chain_state_length(draw_shape shape);

void chain_free(chain *walk);

/* Before the first iteration: looks for a better mode to start in. Returns an fnc_status. */
int chain_explore(chain *walk);

/* One iteration. */
void chain_advance(chain *walk);

/* If the settings keep the iteration just done, puts it, standardised, in its place in `draws`.
 * Those lack the first `skipped`. */
void chain_record(const chain *walk, const sampler_settings *settings, int64_t skipped,
                  float *draws);

/* The parts of an iteration. */
void gibbs_sweep_portable(chain *walk, fnc_random *stream);
void gibbs_sweep_avx2(chain *walk, fnc_random *stream);
void expand_space(draw_shape shape, float *values, fnc_random *stream);

#endif
