/* One sweep of the Gibbs sampler, compiled once for each kernel:
 *
 *     z_ij | x, beta, alpha  ~  N(beta_j . x_i - alpha_j, 1), on the side of 0 that was chosen
 *     beta_j, alpha_j | z, x ~  the regression of z_.j on (x, -1)
 *     x_i | z, beta, alpha   ~  the regression of z_i. + alpha on beta
 *
 * The first two are done for one block of votes at a time, which then adds its share to the
 * members' normal equations. So the latent values never leave the cache. */
#include "langevin.h"
#include "latent.h"

/* Chosen for effective draws a second on the European Parliament and the Senate. A vote's posterior
 * is further from normal than a member's, so its Langevin step is shorter. */
static const float OVERRELAXATION = -0.95F, VOTE_STEP = 0.7F, MEMBER_STEP = 1.5F;

/* Adler's over-relaxation: in whitened coordinates the offset from the mean becomes
 * a offset + sqrt(1 - a^2) N(0, 1), a plain draw when a = 0. Meanwhile the mean may be scaled. */
SIMD_INLINE void redraw(const chain *walk, const gaussian *g, int size, vfloat scale,
                        vector_random *random, vfloat *terms) {
    float a = walk->moves & MOVE_OVERRELAX ? OVERRELAXATION : 0, spread = sqrtf(1 - a * a);
    gaussian_whiten(g, size, terms);
    UNROLLED for (int k = 0; k < size; k++) {
        terms[k] = scale * g->centre[k] + a * (terms[k] - g->centre[k]) +
                   spread * vec_random_normal(random);
    }
    gaussian_colour(g, size, terms);
}

/* The regressions of a block's latent values, given how many choices each vote has. Returns the
 * residual sums of squares, with the prior's share. Unpacks the values for add_to_members. */
SIMD_INLINE vfloat regress_votes(const chain *walk, int dims, block_cells cells, vfloat counts,
                                 gaussian *g) {
    vfloat squares = vec_all(0);
    gaussian_clear(g, dims + 1);
    const lane_tables *lanes = walk->room.lanes;
    const float *packed = walk->room.packed, *values = walk->values;
    float *latents = walk->room.latents;
    IN_FOURS for (const block_entry *entry = cells.entries; entry < cells.end;
                  entry++, latents += LANES) {
        const float *x = values + (int64_t)entry->member * dims;
        size_t observed = entry->observed;
        vfloat z = vec_unpack(lanes, observed, packed), present[MAX_DIMS];
        packed += entry->cells;
        squares = vec_fma(z, z, squares);
        g->centre[dims] -= z;
        UNROLLED for (int i = 0; i < dims; i++) {
            present[i] = vec_within(lanes, observed, vec_all(x[i]));
            g->centre[i] = vec_fma(z, present[i], g->centre[i]);
            g->lower[dims][i] -= present[i];
            UNROLLED for (int k = 0; k <= i; k++) {
                g->lower[i][k] = vec_fma(present[i], present[k], g->lower[i][k]);
            }
        }
        vec_store(latents, z);
    }
    g->lower[dims][dims] = counts;
    gaussian_factor(g, dims + 1, VOTE_PRIOR_PRECISION);
    UNROLLED for (int k = 0; k <= dims; k++) {
        squares -= g->centre[k] * g->centre[k];
    }
    return squares;
}

/* A member has a vector for each sum: for every i, beta_i (z + alpha) and then beta_i beta_k for
 * k <= i. Its lanes are added up only at the end. */
SIMD_INLINE int64_t sums_stride(int dims) {
    return dims * (dims + 3) / 2 * LANES;
}

SIMD_INLINE void add_product(float **sum, vfloat a, vfloat b) {
    vec_store(*sum, vec_fma(a, b, vec_load(*sum)));
    *sum += LANES;
}

SIMD_INLINE void add_to_members(workspace room, int dims, block_cells cells, const vfloat *terms,
                                vfloat scale) {
    const float *latents = room.latents;
    IN_FOURS for (const block_entry *entry = cells.entries; entry < cells.end;
                  entry++, latents += LANES) {
        float *sum = room.member_sums + entry->member * sums_stride(dims);
        vfloat response = vec_fma(scale, vec_load(latents), terms[dims]);
        vfloat betas[MAX_DIMS];
        UNROLLED for (int i = 0; i < dims; i++) {
            betas[i] = vec_within(room.lanes, entry->observed, terms[i]);
        }
        UNROLLED for (int i = 0; i < dims; i++) {
            add_product(&sum, betas[i], response);
            UNROLLED for (int k = 0; k <= i; k++) {
                add_product(&sum, betas[i], betas[k]);
            }
        }
    }
}

SIMD_INLINE void update_votes(chain *walk, int dims, int64_t first, vector_random *random) {
    const legislature *house = walk->house;
    const vote_blocks *blocks = &house->blocks;
    int64_t number = first / LANES;
    block_cells cells = {blocks->entries + blocks->first[number],
                         blocks->entries + blocks->first[number + 1],
                         blocks->nays + number * blocks->most_batches};
    block b = load_block(walk, dims, VOTES, first);
    vfloat counts = vec_all(0);
    for (int lane = 0; lane < b.used; lane++)
        counts[lane] = (float)house->by_vote.observed[first + lane];
    draw_latents(&walk->room, cells, walk->values, dims, b.terms, random);
    gaussian g;
    vfloat residual = regress_votes(walk, dims, cells, counts, &g), scale = vec_all(1);
    if (walk->moves & MOVE_SCALE_LATENT) {
        /* Liu and Wu's expansion: with the terms integrated out, the residual is chi-squared. */
        vfloat wanted = vec_random_chi_squared(random, vec_max(counts, vec_all(2)));
        scale =
            vec_select((counts >= 2.0F) & (residual > 0.0F), vec_sqrt(wanted / residual), scale);
    }
    redraw(walk, &g, dims + 1, scale, random, b.terms);
    add_to_members(walk->room, dims, cells, b.terms, scale);
    store_block(walk, dims, &b);
}

SIMD_INLINE void update_members(chain *walk, int dims, int64_t first, vector_random *random) {
    block b = load_block(walk, dims, MEMBERS, first);
    gaussian g;
    gaussian_clear(&g, dims);
    const float *sum = walk->room.member_sums + first * sums_stride(dims);
    for (int lane = 0; lane < b.used; lane++)
        for (int i = 0; i < dims; i++) {
            g.centre[i][lane] = vec_sum(vec_load(sum));
            sum += LANES;
            for (int k = 0; k <= i; k++, sum += LANES)
                g.lower[i][k][lane] = vec_sum(vec_load(sum));
        }
    gaussian_factor(&g, dims, MEMBER_PRIOR_PRECISION);
    redraw(walk, &g, dims, vec_all(1), random, b.terms);
    store_block(walk, dims, &b);
}

/* Langevin steps for the blocks whose turn it is. */
SIMD_INLINE void take_turns(chain *walk, int dims, side of, float step, vector_random *random) {
    fill_table(walk, dims, of);
    for (int64_t first = walk->iteration % LANGEVIN_PERIOD * LANES; first < side_count(walk, of);
         first += LANGEVIN_PERIOD * LANES)
        langevin_step(walk, dims, of, first, step, random);
}

SIMD_INLINE void sweep(chain *walk, int dims, vector_random *random) {
    draw_shape shape = walk->house->shape;
    memset(walk->room.member_sums, 0, shape.members * sums_stride(dims) * sizeof(float));
    for (int64_t first = 0; first < shape.votes; first += LANES)
        update_votes(walk, dims, first, random);
    for (int64_t first = 0; first < shape.members; first += LANES)
        update_members(walk, dims, first, random);
    if (walk->moves & MOVE_LANGEVIN) {
        take_turns(walk, dims, VOTES, VOTE_STEP, random);
        take_turns(walk, dims, MEMBERS, MEMBER_STEP, random);
    }
}

void SIMD_NAME(gibbs_sweep)(chain *walk, fnc_random *stream) {
    vector_random random;
    vector_random_seed(&random, stream);
    /* A copy of the sweep for each number of dimensions has all its small loops unrolled. */
    switch (walk->house->shape.dims) {
    case 1:
        sweep(walk, 1, &random);
        break;
    case 2:
        sweep(walk, 2, &random);
        break;
    case 3:
        sweep(walk, 3, &random);
        break;
    default:
        sweep(walk, MAX_DIMS, &random);
    }
}
