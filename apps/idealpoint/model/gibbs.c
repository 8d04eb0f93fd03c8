/* One sweep of the Gibbs sampler, compiled once for each kernel:
 *
 *     z_ij | x, beta, alpha  ~  N(beta_j . x_i - alpha_j, 1), on the side of 0 that was chosen
 *     beta_j, alpha_j | z, x ~  the regression of z_.j on (x, -1)
 *     x_i | z, beta, alpha   ~  the regression of z_i. + alpha on beta
 *
 * The first two are done one vote at a time, which then adds its share to the members' normal
 * equations. So only one vote's latent values exist at once, and only for the observed cells. */
#include "langevin.h"
#include "latent.h"

/* Each row takes a Langevin step once in so many iterations. */
#define VOTE_PERIOD 4
#define MEMBER_PERIOD 8
#define VOTE_STEP 0.7
#define MEMBER_STEP 1.0
#define OVERRELAXATION (-0.8)

/* Adler's over-relaxation: in whitened coordinates the offset from the mean becomes
 * a offset + sqrt(1 - a^2) N(0, 1), a plain draw when a = 0. Meanwhile the mean may be scaled. */
SIMD_INLINE void redraw(const chain *walk, const gaussian *g, int size, double scale,
                        random_pool *pool, double *terms) {
    bool overrelax = walk->moves & MOVE_OVERRELAX;
    double a = overrelax ? OVERRELAXATION : 0;
    double spread = overrelax ? sqrt(1 - OVERRELAXATION * OVERRELAXATION) : 1;
    gaussian_whiten(g, size, terms);
    UNROLLED for (int k = 0; k < size; k++) {
        terms[k] =
            scale * g->centre[k] + a * (terms[k] - g->centre[k]) + spread * pool_normal(pool);
    }
    gaussian_colour(g, size, terms);
}

/* The regression of a vote's latent values, to which it gives the signs of the choices. Returns
 * the residual sum of squares, with the prior's share. */
SIMD_INLINE double regress_vote(const row *r, int dims, gaussian *g) {
    row_sums sums = {0};
    vfloat squares = vec_all(0);
    for (int64_t c = 0; c < r->padded; c += LANES) {
        vfloat latent = vec_load(r->latents + c);
        add_cells(&sums, r, dims + 1, c, latent, vec_all(1));
        vfloat z = -latent * vec_load(r->covariates[dims] + c);
        squares = vec_fma(z, z, squares);
        vec_store(r->latents + c, z);
    }
    total_sums(&sums, dims + 1, VOTE_PRIOR_PRECISION, g);
    gaussian_factor(g, dims + 1);
    double residual = vec_sum(squares);
    UNROLLED for (int k = 0; k <= dims; k++) {
        residual -= g->centre[k] * g->centre[k];
    }
    return residual;
}

/* A member's sums are those of beta (z + alpha), then the lower triangle of beta beta', in quads.
 */
SIMD_INLINE int sums_stride(int dims) {
    return (dims * (dims + 3) / 2 + 3) / 4 * 4;
}

SIMD_INLINE void add_to_members(const row *r, int dims, const double *terms, double scale,
                                float *member_sums) {
    quad per_latent = {0}, fixed[4] = {{0}};
    UNROLLED for (int i = 0; i < dims; i++) {
        per_latent[i] = (float)(scale * terms[i]);
        fixed[0][i] = (float)(terms[dims] * terms[i]);
        UNROLLED for (int k = 0; k <= i; k++) {
            int place = dims + i * (i + 1) / 2 + k;
            fixed[place / 4][place % 4] = (float)(terms[i] * terms[k]);
        }
    }
    for (int64_t first = 0; first < r->padded; first += LANES) {
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            float *sums =
                member_sums + (size_t)((uint32_t)r->cells[first + lane] / 2) * sums_stride(dims);
            quad_store(sums, quad_load(sums) + (r->latents[first + lane] * per_latent + fixed[0]));
            UNROLLED for (int k = 4; k < sums_stride(dims); k += 4) {
                quad_store(sums + k, quad_load(sums + k) + fixed[k / 4]);
            }
        }
    }
}

SIMD_INLINE void update_vote(chain *walk, int dims, int64_t vote, random_pool *pool) {
    row r = gather_row(walk, dims, &walk->house->by_vote, vote);
    double terms[MAX_TERMS];
    get_vote(walk, dims, vote, terms);
    if (walk->moves & MOVE_LANGEVIN && (walk->iteration + vote) % VOTE_PERIOD == 0)
        langevin_step(&r, dims, dims + 1, VOTE_PRIOR_PRECISION, VOTE_STEP, pool, terms);
    predict_row(&r, dims, terms);
    draw_latents(pool, r.padded, r.means, r.latents, r.spare);
    gaussian g;
    double residual = regress_vote(&r, dims, &g);
    /* Liu and Wu's expansion: with the terms integrated out, the residual is chi-squared. */
    double scale = 1;
    if (walk->moves & MOVE_SCALE_LATENT && r.observed >= 2 && residual > 0)
        scale = sqrt(pool_chi_squared(pool, (double)r.observed) / residual);
    redraw(walk, &g, dims + 1, scale, pool, terms);
    set_vote(walk, dims, vote, terms);
    add_to_members(&r, dims, terms, scale, walk->member_sums);
}

SIMD_INLINE void update_member(chain *walk, int dims, int64_t member, random_pool *pool) {
    const float *sums = walk->member_sums + member * sums_stride(dims);
    gaussian g;
    UNROLLED for (int i = 0; i < dims; i++) {
        g.centre[i] = sums[i];
        UNROLLED for (int k = 0; k <= i; k++) {
            g.lower[i][k] = sums[dims + i * (i + 1) / 2 + k];
        }
        g.lower[i][i] += MEMBER_PRIOR_PRECISION;
    }
    gaussian_factor(&g, dims);
    double terms[MAX_TERMS];
    get_member(walk, dims, member, terms);
    redraw(walk, &g, dims, 1, pool, terms);
    set_member(walk, dims, member, terms);
}

SIMD_INLINE void step_members(chain *walk, int dims, random_pool *pool) {
    fill_table(walk, dims, true);
    for (int64_t member = walk->iteration % MEMBER_PERIOD; member < walk->house->shape.members;
         member += MEMBER_PERIOD) {
        row r = gather_row(walk, dims, &walk->house->by_member, member);
        double terms[MAX_TERMS];
        get_member(walk, dims, member, terms);
        langevin_step(&r, dims, dims, MEMBER_PRIOR_PRECISION, MEMBER_STEP, pool, terms);
        set_member(walk, dims, member, terms);
    }
}

SIMD_INLINE void sweep(chain *walk, int dims, random_pool *pool) {
    draw_shape shape = walk->house->shape;
    fill_table(walk, dims, false);
    memset(walk->member_sums, 0, (shape.members + 1) * sums_stride(dims) * sizeof(float));
    for (int64_t vote = 0; vote < shape.votes; vote++)
        update_vote(walk, dims, vote, pool);
    for (int64_t member = 0; member < shape.members; member++)
        update_member(walk, dims, member, pool);
    if (walk->moves & MOVE_LANGEVIN)
        step_members(walk, dims, pool);
}

void SIMD_NAME(gibbs_sweep)(chain *walk, fnc_random *stream) {
    random_pool pool;
    random_pool_seed(&pool, stream);
    /* A copy of the sweep for each number of dimensions has all its small loops unrolled. */
    switch (walk->house->shape.dims) {
    case 1:
        sweep(walk, 1, &pool);
        break;
    case 2:
        sweep(walk, 2, &pool);
        break;
    case 3:
        sweep(walk, 3, &pool);
        break;
    default:
        sweep(walk, MAX_DIMS, &pool);
    }
}
