/* Diffusion Monte Carlo guided by the trial function
 *
 *     psi = prod_i exp(-(alpha_across (x_i^2 + y_i^2) + alpha_along z_i^2) / 2) prod_{i<j}
 * e^u(r_ij), u(r) = log(1 - a / r).
 *
 * All particles drift and diffuse at once, and a Metropolis test keeps psi^2 exactly stationary.
 * The weight is exp(-t' ((E_L(R) + E_L(R')) / 2 - E_ref) + t (E_T - E_ref)), where t' is t times
 * the mean acceptance, since refused moves slow the walk down. It applies to refused walkers too:
 * they gather at contact, where E_L is large, and sparing them would raise the energy. */
#include "batch.h"

/* The two rows of a particle. They hold nothing that depends on alpha, which tuning changes. */
typedef struct particle {
    vfloat r[DMC_ROW];    /* the position, then sum_{j<i} u */
    vfloat push[DMC_ROW]; /* J_i = grad_i sum_j u, then sum_{j<i} u'^2 */
} particle;

enum { SPARE = 3, PARTICLE_FLOATS = 2 * DMC_ROW };

typedef struct guided_walk {
    int64_t particles;
    float diameter, timestep, spread;
    float alpha[3], stiffness[3]; /* (omega^2 - alpha^2) / 2 */
    dmc_weighting weighting;
    particle *now, *next;
    vfloat *normals;
} guided_walk;

SIMD_INLINE void load(particle *batch, const dmc_gas *gas, const float *walkers, int count) {
    int64_t particles = gas->particles, stride = dmc_walker_floats(gas);
    for (int64_t i = 0; i < particles; i++, walkers += PARTICLE_FLOATS) {
        vec_load_rows(walkers, stride, count, batch[i].r);
        vec_load_rows(walkers + DMC_ROW, stride, count, batch[i].push);
    }
}

SIMD_INLINE void store(const particle *batch, const dmc_gas *gas, float *walkers, int count) {
    int64_t particles = gas->particles, stride = dmc_walker_floats(gas);
    for (int64_t i = 0; i < particles; i++, walkers += PARTICLE_FLOATS) {
        vec_store_rows(walkers, stride, count, batch[i].r);
        vec_store_rows(walkers + DMC_ROW, stride, count, batch[i].push);
    }
}

/* Adds the pairs of `one` with `count` others, using u' = a / (r (r - a)). Returns the least
 * r - a. */
SIMD_INLINE vfloat add_pairs(particle *one, particle *others, int64_t count, float a) {
    particle own = *one;
    vfloat product = vec_all(1), least = vec_all(1);
    for (particle *other = others; other < others + count; other++) {
        vfloat apart[3];
        UNROLLED for (int axis = 0; axis < 3; axis++) {
            apart[axis] = own.r[axis] - other->r[axis];
        }
        vfloat square = vec_dot(apart, apart), r = vec_sqrt(square), gap = r - a;
        vfloat slope_over_r = a / (square * gap), slope = slope_over_r * r;
        UNROLLED for (int axis = 0; axis < 3; axis++) {
            own.push[axis] = vec_fma(slope_over_r, apart[axis], own.push[axis]);
            other->push[axis] = vec_fma(-slope_over_r, apart[axis], other->push[axis]);
        }
        own.push[SPARE] = vec_fma(slope, slope, own.push[SPARE]);
        product *= vec_fma(-slope, gap, vec_all(1));
        least = vec_min(least, gap);
    }
    own.r[SPARE] += vec_log(vec_max(product, vec_all(0x1p-120F)));
    *one = own;
    return least;
}

/* Fills in the pair terms, which start at zero. Returns the lanes in which no spheres overlap; the
 * terms mean nothing in the others. */
static vint correlate(particle *batch, int64_t particles, float diameter) {
    enum { PAIRS_PER_LOGARITHM = 128 }; /* few enough that their product stays a normal float */
    vfloat least = vec_all(1);
    for (int64_t i = 1; diameter > 0 && i < particles; i++) {
        for (int64_t j = 0; j < i; j += PAIRS_PER_LOGARITHM) {
            int64_t count = i - j < PAIRS_PER_LOGARITHM ? i - j : PAIRS_PER_LOGARITHM;
            least = vec_min(least, add_pairs(batch + i, batch + j, count, diameter));
        }
    }
    return least > 0.0F;
}

/* One particle's share of E_L = H psi / psi, without the constant sum alpha / 2. As e^u is
 * harmonic,
 *
 *     E_L = sum_i sum_axes (alpha / 2 + (omega^2 - alpha^2) x^2 / 2 + alpha x J - J^2 / 2)
 *           + sum_{i<j} u'^2. */
SIMD_INLINE vfloat local_energy(const guided_walk *walk, const particle *p) {
    vfloat energy = vec_fma(vec_dot(p->push, p->push), vec_all(-0.5F), p->push[SPARE]);
    UNROLLED for (int axis = 0; axis < 3; axis++) {
        vfloat force = walk->stiffness[axis] * p->r[axis] + walk->alpha[axis] * p->push[axis];
        energy = vec_fma(force, p->r[axis], energy);
    }
    return energy;
}

/* The drift over a step. With v = grad log psi it is 2 t v / (1 + sqrt(1 + 2 t v^2)), which is
 * exact for the 1 / (r - a) of v near contact (Umrigar, Nightingale and Runge). */
SIMD_INLINE void drift(const guided_walk *walk, const particle *p, vfloat shift[3]) {
    UNROLLED for (int axis = 0; axis < 3; axis++) {
        shift[axis] = vec_fma(vec_all(-walk->alpha[axis]), p->r[axis], p->push[axis]);
    }
    float twice = 2 * walk->timestep;
    vfloat time = twice / (1.0F + vec_sqrt(1.0F + twice * vec_dot(shift, shift)));
    UNROLLED for (int axis = 0; axis < 3; axis++) {
        shift[axis] *= time;
    }
}

/* Returns the local energy before the move, less the reference. */
static vfloat propose(const guided_walk *walk) {
    vfloat energy = vec_all(walk->weighting.offset);
    for (int64_t i = 0; i < walk->particles; i++) {
        const particle *from = &walk->now[i];
        particle *to = &walk->next[i];
        vfloat shift[3];
        drift(walk, from, shift);
        UNROLLED for (int axis = 0; axis < 3; axis++) {
            to->r[axis] =
                from->r[axis] + (shift[axis] + walk->spread * walk->normals[3 * i + axis]);
            to->push[axis] = vec_all(0);
        }
        to->r[SPARE] = to->push[SPARE] = vec_all(0);
        energy += local_energy(walk, from);
    }
    return energy;
}

/* Returns log(psi(R')^2 T(R' -> R) / (psi(R)^2 T(R -> R'))), and the energy after the move. */
static vfloat assess(const guided_walk *walk, vfloat *new_energy) {
    vfloat log_ratio = vec_all(0), energy = vec_all(walk->weighting.offset);
    for (int64_t i = 0; i < walk->particles; i++) {
        const particle *from = &walk->now[i], *to = &walk->next[i];
        const vfloat *there = walk->normals + 3 * i;
        vfloat back[3], change = 2.0F * (to->r[SPARE] - from->r[SPARE]);
        drift(walk, to, back);
        UNROLLED for (int axis = 0; axis < 3; axis++) {
            vfloat moved = to->r[axis] - from->r[axis];
            back[axis] += moved;
            change -= walk->alpha[axis] * moved * (to->r[axis] + from->r[axis]);
        }
        log_ratio +=
            change + 0.5F * vec_dot(there, there) - 0.5F / walk->timestep * vec_dot(back, back);
        energy += local_energy(walk, to);
    }
    *new_energy = energy;
    return log_ratio;
}

/* Leaves the outcome in `now`, and its sums of squared coordinates in `q`. */
static void settle(const guided_walk *walk, vint accepted, vfloat q[DMC_DIRECTIONS]) {
    q[DMC_ACROSS] = q[DMC_ALONG] = vec_all(0);
    for (int64_t i = 0; i < walk->particles; i++) {
        particle *p = &walk->now[i];
        UNROLLED for (int k = 0; k < DMC_ROW; k++) {
            p->r[k] = vec_select(accepted, walk->next[i].r[k], p->r[k]);
            p->push[k] = vec_select(accepted, walk->next[i].push[k], p->push[k]);
        }
        q[DMC_ACROSS] += p->r[0] * p->r[0] + p->r[1] * p->r[1];
        q[DMC_ALONG] += p->r[2] * p->r[2];
    }
}

/* Gives each lane's terms of the sums. */
static void move_batch(const guided_walk *walk, bool branching, vector_random *random,
                       vfloat terms[DMC_SUM_DENSITY]) {
    batch_draw_normals(random, walk->normals, 3 * walk->particles, NULL, 0);
    vfloat before = propose(walk), after;
    vint accepted = correlate(walk->next, walk->particles, walk->diameter);
    accepted &= assess(walk, &after) > -vec_random_exponential(random);
    settle(walk, accepted, terms + DMC_SUM_Q);

    /* E_L can diverge downwards where three spheres meet, and a walker there would multiply without
     * end. The floor recedes as t goes to 0. */
    vfloat energy = vec_select(accepted, after, before), least = vec_all(-walk->weighting.cutoff);
    vfloat both = vec_max(before, least) + vec_max(energy, least);
    vfloat exponent = walk->weighting.steering - 0.5F * walk->weighting.effective_timestep * both;
    terms[DMC_SUM_GROWTH] = branching ? vec_expm1(exponent) : vec_all(0);
    terms[DMC_SUM_ENERGY] = vec_fma(terms[DMC_SUM_GROWTH], energy, energy);
    terms[DMC_SUM_ACCEPTED] = vec_where(accepted, vec_all(1));
    for (int d = 0; d < DMC_DIRECTIONS; d++) {
        terms[DMC_SUM_QQ + d] = terms[DMC_SUM_Q + d] * terms[DMC_SUM_Q + d];
        terms[DMC_SUM_EQ + d] = energy * terms[DMC_SUM_Q + d];
    }
}

static guided_walk plan_walk(const dmc_gas *gas, const dmc_step *step, particle *scratch) {
    int64_t n = gas->particles;
    guided_walk walk = {.particles = n,
                        .diameter = (float)gas->diameter,
                        .timestep = (float)step->timestep,
                        .spread = (float)sqrt(step->timestep),
                        .weighting = dmc_plan_weighting(gas, step),
                        .now = scratch,
                        .next = scratch + n,
                        .normals = (vfloat *)(scratch + 2 * n)};
    for (int axis = 0; axis < 3; axis++) {
        int direction = axis == 2 ? DMC_ALONG : DMC_ACROSS;
        double alpha = step->alpha[direction], omega = dmc_frequency(gas, direction);
        walk.alpha[axis] = (float)alpha;
        walk.stiffness[axis] = (float)((omega - alpha) * (omega + alpha) / 2);
    }
    return walk;
}

int SIMD_NAME(dmc_move_guided)(const dmc_gas *gas, const dmc_step *step, float *walkers,
                               double *markers, int64_t count, fnc_random *stream, double *sums) {
    enum { WALKERS_PER_FLOAT_SUM = 32 * LANES };
    int64_t n = gas->particles;
    particle *scratch =
        batch_allocate(2 * n * sizeof(particle) + (3 * n + NORMALS_AT_ONCE) * sizeof(vfloat));
    if (!scratch)
        return FNC_ERROR_MEMORY;
    guided_walk walk = plan_walk(gas, step, scratch);
    vector_random random;
    vector_random_seed(&random, stream);
    for (int64_t k = 0; k < count;) {
        vfloat totals[DMC_SUM_DENSITY] = {{0}}, terms[DMC_SUM_DENSITY];
        for (int64_t end = k + WALKERS_PER_FLOAT_SUM; k < end && k < count; k += LANES) {
            int size = batch_size(count - k);
            load(walk.now, gas, walkers + dmc_walker_floats(gas) * k, size);
            move_batch(&walk, step->branching, &random, terms);
            store(walk.now, gas, walkers + dmc_walker_floats(gas) * k, size);
            batch_mark(terms[DMC_SUM_GROWTH] + vec_random_uniform(&random), size, markers + k);
            for (int sum = 0; sum < DMC_SUM_DENSITY; sum++)
                totals[sum] += vec_where(vec_first_lanes(size), terms[sum]);
        }
        for (int sum = 0; sum < DMC_SUM_DENSITY; sum++)
            sums[sum] += vec_sum(totals[sum]);
    }
    free(scratch);
    return 0;
}

int SIMD_NAME(dmc_start_guided)(const dmc_gas *gas, float *walkers, int64_t count) {
    int64_t n = gas->particles;
    particle *batch = batch_allocate(n * sizeof *batch);
    if (!batch)
        return FNC_ERROR_MEMORY;
    for (int64_t k = 0; k < count; k += LANES) {
        load(batch, gas, walkers + dmc_walker_floats(gas) * k, batch_size(count - k));
        correlate(batch, n, (float)gas->diameter);
        store(batch, gas, walkers + dmc_walker_floats(gas) * k, batch_size(count - k));
    }
    free(batch);
    return 0;
}
