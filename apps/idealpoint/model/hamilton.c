/* Hamiltonian Monte Carlo on all parameters of a one-dimensional model at once, with the latent
 * values integrated out. It is compiled once for each kernel.
 *
 * Where votes separate blocs perfectly, a bloc can move only together with its votes' parameters,
 * and a member within it may range over many times what one Gibbs step allows. A trajectory
 * follows both. Its forces need only be close to the gradient, since the exact density decides
 * whether its end is accepted. */
#include "apps/common/simd/vector_pack.h"
#include "langevin.h"
#include "tuning.h"

/* Replaces each m by phi(m) / Phi(m), within 2e-4 above -1.5. The fourth root of that is nearly a
 * straight line. */
SIMD_INLINE void slopes_of_log_phi(int count, vfloat *m) {
    static const float fit[] = {-8.66338151e-07F, -7.16901218e-06F, 1.06446128e-05F,
                                2.75369325e-04F,  8.95962495e-04F,  -1.09524344e-03F,
                                -2.42265474e-02F, -1.88660387e-01F, 9.45119203e-01F};
    vfloat within[BATCH], root[BATCH];
    UNROLLED for (int v = 0; v < count; v++) {
        within[v] = vec_max(m[v], vec_all(-4));
        /* Less the fit's last value, so that a party-line vote exerts no force on a loyal member.
         */
        m[v] = within[v] - m[v] - 9.92e-6F;
        within[v] = vec_min(within[v], vec_all(4.5F));
        root[v] = vec_all(fit[0]);
    }
    UNROLLED for (int k = 1; k < 9; k++) {
        UNROLLED for (int v = 0; v < count; v++) {
            root[v] = vec_fma(root[v], within[v], vec_all(fit[k]));
        }
    }
    UNROLLED for (int v = 0; v < count; v++) {
        root[v] *= root[v];
        m[v] = vec_fma(root[v], root[v], m[v]);
    }
}

/* Negates the lanes in which the member chose nay. */
SIMD_INLINE vfloat as_chosen(const lane_tables *lanes, const block_entry *entry, vfloat v) {
    return (vfloat)((vbits)v ^ ((vbits)vint_load(lanes->mask[entry->nays]) & SIGN_BIT));
}

typedef struct vote_forces {
    vfloat beta, alpha, on_beta, on_alpha;
} vote_forces;

/* Several members at a time, whose chains of latency then overlap. */
SIMD_INLINE void add_forces(const workspace *room, const float *x, const block_entry *entries,
                            int count, vote_forces *votes) {
    vfloat slopes[BATCH];
    UNROLLED for (int v = 0; v < count; v++) {
        slopes[v] = as_chosen(room->lanes, entries + v,
                              vec_fma(votes->beta, vec_all(x[entries[v].member]), -votes->alpha));
    }
    slopes_of_log_phi(count, slopes);
    UNROLLED for (int v = 0; v < count; v++) {
        vfloat slope = vec_where(vint_load(room->lanes->mask[entries[v].observed]),
                                 as_chosen(room->lanes, entries + v, slopes[v]));
        float *sum = room->member_sums + (int64_t)entries[v].member * LANES;
        votes->on_beta = vec_fma(slope, vec_all(x[entries[v].member]), votes->on_beta);
        votes->on_alpha -= slope;
        vec_store(sum, vec_fma(slope, votes->beta, vec_load(sum)));
    }
}

static void find_force(const chain *walk, phase_point at, phase_point force) {
    const vote_blocks *blocks = &walk->house->blocks;
    const workspace room = walk->room;
    draw_shape shape = walk->house->shape;
    float *sums = room.member_sums;
    memset(sums, 0, shape.members * sizeof(vfloat));
    for (int64_t first = 0; first < shape.votes; first += LANES) {
        vote_forces votes = {.beta = vec_load(at.beta + first),
                             .alpha = vec_load(at.alpha + first)};
        const block_entry *entry = blocks->entries + blocks->first[first / LANES];
        const block_entry *end = blocks->entries + blocks->first[first / LANES + 1];
        for (; end - entry >= BATCH; entry += BATCH)
            add_forces(&room, at.x, entry, BATCH, &votes);
        for (; entry < end; entry++)
            add_forces(&room, at.x, entry, 1, &votes);
        vec_store(force.beta + first, votes.on_beta - VOTE_PRIOR_PRECISION * votes.beta);
        vec_store(force.alpha + first, votes.on_alpha - VOTE_PRIOR_PRECISION * votes.alpha);
    }
    for (int64_t member = 0; member < shape.members; member++)
        force.x[member] =
            vec_sum(vec_load(sums + member * LANES)) - MEMBER_PRIOR_PRECISION * at.x[member];
}

static double half_square(const float *values, int64_t count) {
    double sum = 0;
    for (int64_t k = 0; k < count; k += LANES)
        sum += vec_sum(vec_load(values + k) * vec_load(values + k));
    return sum / 2;
}

static double energy(const chain *walk, phase_point at, phase_point momentum) {
    const vote_blocks *blocks = &walk->house->blocks;
    const lane_tables *lanes = walk->room.lanes;
    draw_shape shape = walk->house->shape;
    double sum = half_square(momentum.x, phase_length(shape)) +
                 MEMBER_PRIOR_PRECISION * half_square(at.x, at.beta - at.x) +
                 VOTE_PRIOR_PRECISION * half_square(at.beta, 2 * (at.alpha - at.beta));
    for (int64_t first = 0; first < shape.votes; first += LANES) {
        vfloat beta = vec_load(at.beta + first), alpha = vec_load(at.alpha + first);
        float *next = walk->room.packed;
        for (int64_t i = blocks->first[first / LANES]; i < blocks->first[first / LANES + 1]; i++) {
            const block_entry *entry = blocks->entries + i;
            vfloat mean =
                as_chosen(lanes, entry, vec_fma(beta, vec_all(at.x[entry->member]), -alpha));
            /* A missing choice is made certain. */
            vec_store(next, vec_select(vint_load(lanes->mask[entry->observed]), mean, vec_all(9)));
            next += LANES;
        }
        sum -= log_likelihood(walk->room.packed, next - walk->room.packed, walk->room.spare);
    }
    return sum;
}

/* momentum += kick L' force, and then at += drift L momentum. L L' is the inverse of the mass. */
static void leap(phase_point at, phase_point momentum, phase_point force, phase_scales scale,
                 float kick, float drift) {
    for (int64_t k = 0; k < at.beta - at.x; k += LANES) {
        vfloat size = vec_load(scale.own.x + k);
        vfloat p = vec_load(momentum.x + k) + kick * size * vec_load(force.x + k);
        vec_store(momentum.x + k, p);
        vec_store(at.x + k, vec_load(at.x + k) + drift * size * p);
    }
    for (int64_t k = 0; k < at.alpha - at.beta; k += LANES) {
        vfloat of_beta = vec_load(scale.own.beta + k), of_alpha = vec_load(scale.own.alpha + k);
        vfloat shared = vec_load(scale.shared + k), on_alpha = vec_load(force.alpha + k);
        vfloat p = vec_load(momentum.beta + k) +
                   kick * (of_beta * vec_load(force.beta + k) + shared * on_alpha);
        vfloat q = vec_load(momentum.alpha + k) + kick * of_alpha * on_alpha;
        vec_store(momentum.beta + k, p);
        vec_store(momentum.alpha + k, q);
        vec_store(at.beta + k, vec_load(at.beta + k) + drift * of_beta * p);
        vec_store(at.alpha + k, vec_load(at.alpha + k) + drift * (shared * p + of_alpha * q));
    }
}

static phase_point load_point(const chain *walk) {
    draw_shape shape = walk->house->shape;
    phase_point at = phase_point_in(walk->room.phase, shape);
    memset(at.x, 0, 3 * phase_length(shape) * sizeof(float));
    memcpy(at.x, walk->values, shape.members * sizeof(float));
    memcpy(at.beta, walk->values + shape_beta(shape), shape.votes * sizeof(float));
    memcpy(at.alpha, walk->values + shape_alpha(shape), shape.votes * sizeof(float));
    return at;
}

void SIMD_NAME(hamilton_survey)(chain *walk) {
    draw_shape shape = walk->house->shape;
    find_force(walk, load_point(walk),
               phase_point_in(walk->room.phase + phase_length(shape), shape));
}

double SIMD_NAME(hamilton_step)(chain *walk, float step, int leaps, fnc_random *stream) {
    draw_shape shape = walk->house->shape;
    int64_t length = phase_length(shape);
    phase_point at = load_point(walk), force = phase_point_in(at.x + length, shape);
    phase_point momentum = phase_point_in(at.x + 2 * length, shape);
    phase_scales scale = tuning_scales(walk);
    vector_random random;
    vector_random_seed(&random, stream);
    for (int64_t k = 0; k < length; k += LANES)
        vec_store(momentum.x + k, vec_random_normal(&random));
    double gain = energy(walk, at, momentum);
    for (int i = 0; i <= leaps; i++) {
        find_force(walk, at, force);
        leap(at, momentum, force, scale, i == 0 || i == leaps ? step / 2 : step,
             i < leaps ? step : 0);
    }
    gain -= energy(walk, at, momentum);
    if (log(fnc_random_uniform(stream)) < gain) {
        memcpy(walk->values, at.x, shape.members * sizeof(float));
        memcpy(walk->values + shape_beta(shape), at.beta, shape.votes * sizeof(float));
        memcpy(walk->values + shape_alpha(shape), at.alpha, shape.votes * sizeof(float));
    }
    return isnan(gain) ? 0 : exp(fmin(gain, 0));
}
