/* Parameter expansion. An affine map of the ideal points, undone in the vote parameters, changes
 * no probability of a yea. Only the priors hold the space in place, and Gibbs steps cross that
 * ridge very slowly. These moves draw such maps directly (Liu and Sabatti's generalised Gibbs). */
#include "chain.h"

#include <math.h>

/* One coordinate of all members, or of all votes. */
typedef struct coordinate {
    float *values;
    int64_t count, step;
} coordinate;

static double dot(coordinate a, coordinate b) {
    double sum = 0;
    for (int64_t k = 0; k < a.count; k++)
        sum += (double)a.values[k * a.step] * b.values[k * b.step];
    return sum;
}

static void add_multiple(coordinate to, double factor, coordinate from) {
    for (int64_t k = 0; k < to.count; k++)
        to.values[k * to.step] += (float)factor * from.values[k * from.step];
}

/* x += c other_x and other_beta -= c beta. It keeps volume, so c is normal. */
static void shear(coordinate x, coordinate beta, coordinate other_x, coordinate other_beta,
                  fnc_random *stream) {
    double precision =
        MEMBER_PRIOR_PRECISION * dot(other_x, other_x) + VOTE_PRIOR_PRECISION * dot(beta, beta);
    double pull =
        VOTE_PRIOR_PRECISION * dot(beta, other_beta) - MEMBER_PRIOR_PRECISION * dot(x, other_x);
    double c = pull / precision + fnc_random_normal(stream) / sqrt(precision);
    add_multiple(x, c, other_x);
    add_multiple(other_beta, -c, beta);
}

/* x *= g and beta /= g. With s = log g the density is
 *     exp((members - votes) s - (g^2 |x|^2 + |beta|^2 / (25 g^2)) / 2),
 * which a few Metropolis steps sample. */
static void stretch(coordinate x, coordinate beta, fnc_random *stream) {
    double x_energy = MEMBER_PRIOR_PRECISION * dot(x, x) / 2;
    double beta_energy = VOTE_PRIOR_PRECISION * dot(beta, beta) / 2;
    double step = 1.5 / sqrt((double)(x.count + beta.count));
    double g = 1;
    for (int attempt = 0; attempt < 4; attempt++) {
        double s = step * fnc_random_normal(stream), square = exp(2 * s);
        double gain = (double)(x.count - beta.count) * s - x_energy * (square - 1) -
                      beta_energy * (1 / square - 1);
        if (log(fnc_random_uniform(stream)) < gain) {
            g *= sqrt(square);
            x_energy *= square;
            beta_energy /= square;
        }
    }
    add_multiple(x, g - 1, x);
    add_multiple(beta, 1 / g - 1, beta);
}

void expand_space(draw_shape shape, float *values, fnc_random *stream) {
    /* Alpha is the coefficient of one more coordinate, which is -1 for every member. A shear
     * along that one is a shift. */
    float minus_one = -1;
    coordinate x[MAX_DIMS + 1], beta[MAX_DIMS + 1];
    for (int64_t dim = 0; dim < shape.dims; dim++) {
        x[dim] = (coordinate){values + dim, shape.members, shape.dims};
        beta[dim] = (coordinate){values + shape_beta(shape) + dim, shape.votes, shape.dims};
    }
    x[shape.dims] = (coordinate){&minus_one, shape.members, 0};
    beta[shape.dims] = (coordinate){values + shape_alpha(shape), shape.votes, 1};
    for (int64_t dim = 0; dim < shape.dims; dim++) {
        stretch(x[dim], beta[dim], stream);
        for (int64_t other = 0; other <= shape.dims; other++)
            if (other != dim)
                shear(x[dim], beta[dim], x[other], beta[other], stream);
    }
}
