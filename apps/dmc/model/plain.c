/* Diffusion Monte Carlo without importance sampling. Over a time step t each coordinate gains a
 * normal number of variance t, and the walker gets the weight
 *
 *     w = exp(-t ((V(R) + V(R')) / 2 - E_T)) prod_{i<j} (1 - h_ij),
 *
 * where h is the chance that a pair touched on the way. */
#include "batch.h"

typedef struct position {
    vfloat r[DMC_ROW];
} position;

typedef struct plain_walk {
    float timestep, spread, lambda_squared, trial_energy, diameter;
    int64_t particles, stride; /* the floats of a walker */
    position *before, *after;
} plain_walk;

/* Cao and Berne's form, for separations r and r' at an angle theta:
 *
 *     h = a (r + r' - a) / (r r') exp(-(r - a) (r' - a) (1 + cos theta) / (2 t)).
 *
 * Testing the end points alone would leave an error of order sqrt(t). */
SIMD_INLINE vfloat chance_of_contact(const plain_walk *walk, int64_t i, int64_t j) {
    vfloat from[3], to[3];
    UNROLLED for (int axis = 0; axis < 3; axis++) {
        from[axis] = walk->before[i].r[axis] - walk->before[j].r[axis];
        to[axis] = walk->after[i].r[axis] - walk->after[j].r[axis];
    }
    float a = walk->diameter;
    vfloat r = vec_sqrt(vec_dot(from, from)), s = vec_sqrt(vec_dot(to, to));
    vfloat inverse = 1.0F / (r * s), cosine = vec_dot(from, to) * inverse;
    vfloat decay = vec_bounded_exp((r - a) * (s - a) * (1.0F + cosine) * (-0.5F / walk->timestep));
    vfloat chance = vec_min(a * (r + s - a) * inverse * decay, vec_all(1));
    return vec_select(s > a, chance, vec_all(1));
}

static vfloat chance_of_any_contact(const plain_walk *walk) {
    vfloat any = vec_all(0);
    for (int64_t i = 1; i < walk->particles; i++)
        for (int64_t j = 0; j < i; j++)
            any = vec_fma(chance_of_contact(walk, i, j), 1.0F - any, any);
    return any;
}

/* Returns w - 1. */
SIMD_INLINE vfloat diffuse(const plain_walk *walk, float *walkers, int count,
                           const vfloat *normals) {
    int64_t particles = walk->particles;
    bool interacting = walk->diameter > 0;
    vfloat squares = vec_all(0); /* 2 V(R) + 2 V(R') */
    for (int64_t i = 0; i < particles; i++) {
        position from, to;
        vec_load_rows(walkers + DMC_ROW * i, walk->stride, count, from.r);
        to.r[3] = vec_all(0);
        UNROLLED for (int axis = 0; axis < 3; axis++) {
            to.r[axis] = vec_fma(normals[3 * i + axis], vec_all(walk->spread), from.r[axis]);
            vfloat both = vec_fma(from.r[axis], from.r[axis], to.r[axis] * to.r[axis]);
            squares += axis == 2 ? walk->lambda_squared * both : both;
        }
        vec_store_rows(walkers + DMC_ROW * i, walk->stride, count, to.r);
        if (interacting) {
            walk->before[i] = from;
            walk->after[i] = to;
        }
    }
    vfloat growth = vec_expm1(walk->timestep * (walk->trial_energy - 0.25F * squares));
    if (!interacting)
        return growth;
    vfloat lost = chance_of_any_contact(walk);
    return growth * (1.0F - lost) - lost;
}

/* Returns the sum of w - 1. */
static float move_batches(plain_walk walk, float *walkers, double *markers, int64_t count,
                          const vfloat *normals, vector_random *random) {
    vector_random local = *random;
    vfloat total = vec_all(0);
    int64_t n = walk.particles;
    for (int64_t k = 0; k < count; k += LANES, normals += 3 * n) {
        int size = batch_size(count - k);
        vfloat growth = diffuse(&walk, walkers + walk.stride * k, size, normals);
        batch_mark(growth + vec_random_uniform(&local), size, markers + k);
        total += vec_where(vec_first_lanes(size), growth);
    }
    *random = local;
    return vec_sum(total);
}

int SIMD_NAME(dmc_move_plain)(const dmc_gas *gas, const dmc_step *step, float *walkers,
                              double *markers, int64_t count, fnc_random *stream, double *sums) {
    /* Normal numbers are drawn for as many batches as stay in the fastest cache. */
    int64_t n = gas->particles, batches = 1 + 63 / n;
    position *scratch = batch_allocate(2 * n * sizeof(position) +
                                       (3 * n * batches + NORMALS_AT_ONCE) * sizeof(vfloat));
    if (!scratch)
        return FNC_ERROR_MEMORY;
    vfloat *normals = (vfloat *)(scratch + 2 * n);
    plain_walk walk = {.timestep = (float)step->timestep,
                       .spread = (float)sqrt(step->timestep),
                       .lambda_squared = (float)(gas->lambda * gas->lambda),
                       .trial_energy = (float)step->trial_energy,
                       .diameter = dmc_interacts(gas) ? (float)gas->diameter : 0,
                       .particles = n,
                       .stride = dmc_walker_floats(gas),
                       .before = scratch,
                       .after = scratch + n};
    vector_random random;
    vector_random_seed(&random, stream);
    for (int64_t k = 0; k < count; k += batches * LANES) {
        int64_t size = count - k < batches * LANES ? count - k : batches * LANES;
        batch_draw_normals(&random, normals, 3 * n * ((size + LANES - 1) / LANES),
                           walkers + walk.stride * k, size * n * (int64_t)sizeof(float[DMC_ROW]));
        sums[DMC_SUM_GROWTH] +=
            move_batches(walk, walkers + walk.stride * k, markers + k, size, normals, &random);
    }
    free(scratch);
    return 0;
}
