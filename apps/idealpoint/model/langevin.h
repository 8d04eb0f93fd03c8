/* A Metropolis step for a block of members or votes with their latent values integrated out.
 *
 * Given the latent values, a member's or vote's terms are known to about 1 / sqrt(cells). For a
 * lopsided or party-line vote, or an extreme member, the posterior is tens of times wider than
 * that, and Gibbs steps crawl. This step proposes from the local gradient g and curvature H of the
 * log posterior,
 *
 *     terms' ~ N(terms + h H^-1 g, h (2 - h) H^-1),
 *
 * which would always be accepted if the posterior were normal. */
#ifndef IDEALPOINT_MODEL_LANGEVIN_H
#define IDEALPOINT_MODEL_LANGEVIN_H

#include "apps/common/simd/vector_random.h"
#include "block.h"
#include "gaussian.h"

/* A row is one member's or vote's observed cells. A cell's covariates c are the other side's terms,
 * negated for a nay, so that the choice made has probability Phi(terms . c). Padding has c = 0. */
SIMD_INLINE const cell_rows *side_rows(const chain *walk, side of) {
    return of == VOTES ? &walk->house->by_vote : &walk->house->by_member;
}

SIMD_INLINE int table_stride(int dims) {
    return dims < 4 ? 4 : 8;
}

/* Lists the covariates of every cell that the rows of one side could have. */
SIMD_INLINE void fill_table(chain *walk, int dims, side of) {
    side other = of == VOTES ? MEMBERS : VOTES;
    const int stride = table_stride(dims);
    float *yea = walk->room.table;
    for (int64_t index = 0; index < side_count(walk, other); index++, yea += 2 * stride) {
        UNROLLED for (int k = 0; k <= dims; k++) {
            yea[k] = term_at(walk, dims, other, index, k);
            yea[stride + k] = -yea[k];
        }
    }
    memset(yea, 0, stride * sizeof *yea);
}

typedef struct row {
    const int32_t *cells;
    int64_t count; /* with the padding */
    float *covariates[MAX_TERMS];
} row;

SIMD_INLINE row row_in_lane(const chain *walk, int dims, const block *b, int lane) {
    const cell_rows *rows = side_rows(walk, b->of);
    row r = {.cells = rows->cells + rows->first[b->first + lane],
             .count = (rows->observed[b->first + lane] + LANES - 1) / LANES * LANES};
    UNROLLED for (int k = 0; k <= dims; k++) {
        r.covariates[k] = walk->room.covariates + (lane * (dims + 1) + k) * walk->room.row_room;
    }
    return r;
}

SIMD_INLINE void gather_covariates(const float *table, int dims, row r) {
    for (int64_t c = 0; c < r.count; c += LANES) {
        vfloat columns[8];
        UNROLLED for (int k = 0; k <= dims; k += 4) {
            vec_gather_rows(table + k, table_stride(dims), r.cells + c, columns + k);
        }
        UNROLLED for (int k = 0; k <= dims; k++) {
            vec_store(r.covariates[k] + c, columns[k]);
        }
    }
}

/* The row's log likelihood, the sum of log Phi(mean). Leaves the slope of each cell's term,
 * phi(mean) / Phi(mean), in `slopes`. */
static inline float log_likelihood(const float *means, int64_t count, float *slopes) {
    /* One logarithm serves a product of several factors, each at least about 0.4 / |mean|. */
    const int64_t run = 8 * LANES;
    vfloat sum = vec_all(0);
    for (int64_t first = 0; first < count; first += run) {
        vfloat product = vec_all(1), squares = vec_all(0);
        for (int64_t c = first, end = first + run < count ? first + run : count; c < end;
             c += LANES) {
            vfloat mean = vec_load(means + c), bell = vec_bell(mean);
            vfloat tail = vec_scaled_normal_tail(mean);
            vint negative = mean < 0.0F;
            /* For a negative mean, exp(-mean^2 / 2) goes straight into the logarithm. */
            vfloat factor = vec_select(negative, tail, vec_fma(-bell, tail, vec_all(1)));
            squares = vec_fma(vec_where(negative, mean), mean, squares);
            product *= factor;
            vec_store(slopes + c, 0.39894228F * vec_select(negative, vec_all(1), bell) / factor);
        }
        sum += vec_log(product) - 0.5F * squares;
    }
    return vec_sum(sum);
}

/* Returns one row's log likelihood, and puts its gradient and curvature in that lane of `local`. */
SIMD_INLINE float survey_row(const chain *walk, int dims, const block *b, int size, int lane,
                             gaussian *local) {
    row r = row_in_lane(walk, dims, b, lane);
    float *means = walk->room.packed, *slopes = walk->room.spare;
    vfloat terms[MAX_TERMS];
    UNROLLED for (int k = 0; k <= dims; k++) {
        terms[k] = vec_all(b->terms[k][lane]);
    }
    for (int64_t c = 0; c < r.count; c += LANES) {
        vfloat mean = terms[0] * vec_load(r.covariates[0] + c);
        UNROLLED for (int k = 1; k <= dims; k++) {
            mean = vec_fma(terms[k], vec_load(r.covariates[k] + c), mean);
        }
        vec_store(means + c, mean);
    }
    float result = log_likelihood(means, r.count, slopes);
    gaussian sums;
    gaussian_clear(&sums, size);
    for (int64_t c = 0; c < r.count; c += LANES) {
        vfloat slope = vec_load(slopes + c), covariates[MAX_TERMS];
        UNROLLED for (int k = 0; k < size; k++) {
            covariates[k] = vec_load(r.covariates[k] + c);
        }
        vfloat curvature = slope * vec_abs(slope + vec_load(means + c));
        UNROLLED for (int i = 0; i < size; i++) {
            sums.centre[i] = vec_fma(slope, covariates[i], sums.centre[i]);
            UNROLLED for (int k = 0; k <= i; k++) {
                sums.lower[i][k] =
                    vec_fma(curvature * covariates[i], covariates[k], sums.lower[i][k]);
            }
        }
    }
    UNROLLED for (int i = 0; i < size; i++) {
        local->centre[i][lane] = vec_sum(sums.centre[i]);
        UNROLLED for (int k = 0; k <= i; k++) {
            local->lower[i][k][lane] = vec_sum(sums.lower[i][k]);
        }
    }
    return result;
}

/* The log posterior of each lane, and in `local` its gradient and curvature, factored. */
SIMD_INLINE vfloat survey(const chain *walk, int dims, side of, const block *b, gaussian *local) {
    const int size = side_unknowns(of, dims);
    const float prior = side_prior_precision(of);
    vfloat log_density = vec_all(0);
    gaussian_clear(local, size);
    for (int lane = 0; lane < b->used; lane++)
        log_density[lane] = survey_row(walk, dims, b, size, lane, local);
    UNROLLED for (int k = 0; k < size; k++) {
        local->centre[k] -= prior * b->terms[k];
        log_density -= prior / 2 * b->terms[k] * b->terms[k];
    }
    gaussian_factor(local, size, prior);
    return log_density;
}

/* One step, of length h in (0, 2), for the block that begins with `first`. Needs fill_table. */
SIMD_INLINE void langevin_step(chain *walk, int dims, side of, int64_t first, float h,
                               vector_random *random) {
    const int size = side_unknowns(of, dims);
    const float variance = h * (2 - h);
    block current = load_block(walk, dims, of, first), proposal = current;
    for (int lane = 0; lane < current.used; lane++)
        gather_covariates(walk->room.table, dims, row_in_lane(walk, dims, &current, lane));

    gaussian here, there;
    vfloat step[MAX_TERMS], gain = -survey(walk, dims, of, &current, &here);
    UNROLLED for (int k = 0; k < size; k++) {
        vfloat noise = vec_random_normal(random);
        step[k] = h * here.centre[k] + sqrtf(variance) * noise;
        gain += 0.5F * noise * noise;
    }
    gaussian_colour(&here, size, step);
    UNROLLED for (int k = 0; k < size; k++) {
        proposal.terms[k] += step[k];
    }
    gain += survey(walk, dims, of, &proposal, &there);

    /* Hastings's correction: the density of proposing the way back. */
    gaussian_whiten(&there, size, step);
    UNROLLED for (int k = 0; k < size; k++) {
        vfloat way_back = step[k] + h * there.centre[k];
        gain += vec_log(there.lower[k][k] * here.inverse_diagonal[k]) -
                way_back * way_back / (2 * variance);
    }
    vint accepted = gain > -vec_random_exponential(random);
    UNROLLED for (int k = 0; k < size; k++) {
        current.terms[k] = vec_select(accepted, proposal.terms[k], current.terms[k]);
    }
    store_block(walk, dims, &current);
}

#endif
