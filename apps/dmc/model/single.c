/* The plain algorithm of plain.c for one particle, where w = exp(-t ((V(r) + V(r')) / 2 - E_T)).
 * That is so little work that sorting coordinates into lanes and back, or a uniform number for each
 * walker, would show. */
#include "batch.h"
#include "triples.h"

enum { BATCHES = 64, PIECE = BATCHES * LANES }; /* as many walkers as stay in the fastest cache */

typedef struct single_walk {
    float spread;
    float offset, across, along; /* log w = offset + across (x^2 + y^2 + x'^2 + y'^2) + ... */
} single_walk;

/* Returns log w. */
SIMD_INLINE vfloat diffuse(single_walk walk, float *walkers, int count, const vfloat normals[3]) {
    vfloat flat[3], both[3], squares[3];
    load_triples(walkers, count, flat);
    UNROLLED for (int k = 0; k < 3; k++) {
        vfloat before = flat[k] * flat[k];
        flat[k] = vec_fma(normals[k], vec_all(walk.spread), flat[k]);
        both[k] = vec_fma(flat[k], flat[k], before);
    }
    store_triples(walkers, count, flat);
    split_triples(both, squares);
    return vec_fma(squares[0] + squares[1], vec_all(walk.across),
                   vec_fma(squares[2], vec_all(walk.along), vec_all(walk.offset)));
}

static void diffuse_piece(single_walk walk, float *walkers, int64_t count, const vfloat *normals,
                          vfloat *exponents) {
    int64_t whole = count / LANES;
    IN_FOURS for (int64_t b = 0; b < whole; b++) {
        exponents[b] = diffuse(walk, walkers + 3 * b * LANES, LANES, normals + 3 * b);
    }
    int rest = (int)(count % LANES);
    if (rest > 0)
        exponents[whole] =
            vec_where(vec_first_lanes(rest),
                      diffuse(walk, walkers + 3 * whole * LANES, rest, normals + 3 * whole));
}

int SIMD_NAME(dmc_move_single)(const dmc_gas *gas, const dmc_step *step, float *walkers,
                               double *markers, int64_t count, fnc_random *stream, double *sums) {
    single_walk walk = {.spread = (float)sqrt(step->timestep),
                        .offset = (float)(step->timestep * step->trial_energy),
                        .across = (float)(-step->timestep / 4),
                        .along = (float)(-step->timestep / 4 * gas->lambda * gas->lambda)};
    vfloat normals[3 * BATCHES + NORMALS_AT_ONCE], exponents[BATCHES];
    vector_random random;
    vector_random_seed(&random, stream);
    for (int64_t k = 0; k < count; k += PIECE) {
        int64_t size = count - k < PIECE ? count - k : PIECE;
        batch_draw_normals(&random, normals, 3 * ((size + LANES - 1) / LANES), walkers + 3 * k,
                           size * (int64_t)sizeof(float[3]));
        diffuse_piece(walk, walkers + 3 * k, size, normals, exponents);
        sums[DMC_SUM_GROWTH] += batches_mark(exponents, size, &random, markers + k);
    }
    return 0;
}
