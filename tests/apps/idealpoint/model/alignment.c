/* Draws that are one configuration seen in many frames must come back as one. */
#include "apps/idealpoint/model/align.h"
#include "apps/idealpoint/model/frame.h"
#include "apps/idealpoint/model/simulate.h"
#include "tests/tap.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>

enum { MEMBERS = 30, VOTES = 20, ANCHOR = 7 };

static const double TOLERANCE = 1e-4; /* single precision, through several maps */

static void create(int64_t dims, int64_t draws, posterior *fit) {
    sampler_settings settings = {.dims = dims, .chains = 2, .iterations = draws, .thin = 1};
    if (posterior_create(&(vote_matrix){MEMBERS, VOTES, NULL}, &settings, fit))
        abort();
}

/* Shifts, stretches or mirrors each axis, and shears it along the next. */
static void scramble(draw_shape shape, float *draw, fnc_random *random) {
    for (int64_t dim = 0; dim < shape.dims; dim++) {
        frame map = {0};
        for (int64_t k = 0; k < shape.dims; k++)
            map.for_x.at[k][k] = map.for_beta.at[k][k] = 1;
        double stretch =
            (0.5 + fnc_random_uniform(random)) * (fnc_random_below(random, 2) ? 1 : -1);
        map.origin[dim] = fnc_random_normal(random);
        map.for_x.at[dim][dim] = stretch;
        map.for_beta.at[dim][dim] = 1 / stretch;
        int64_t next = (dim + 1) % shape.dims;
        if (next != dim) {
            map.for_x.at[dim][next] = fnc_random_normal(random);
            map.for_beta.at[next][dim] = -map.for_x.at[dim][next] / stretch;
        }
        reframe_draw(shape, &map, draw);
    }
}

/* The largest difference between a draw and the truth, in any parameter. */
static double distance_to(const posterior *fit, const simulation *truth) {
    double worst = 0;
    for (int64_t k = 0; k < fit->chains * fit->draws * fit->parameters; k++) {
        double gap = fabs(fit->values[k] - truth->x[k % fit->parameters]);
        worst = isnan(gap) ? INFINITY : fmax(worst, gap);
    }
    return worst;
}

static double predictor(const simulation *truth, int cell) {
    double mean = -truth->alpha[cell % VOTES];
    for (int64_t dim = 0; dim < truth->dims; dim++)
        mean += truth->x[cell / VOTES * truth->dims + dim] *
                truth->beta[cell % VOTES * truth->dims + dim];
    return mean;
}

static double sum_products(const float *points, int count, int dims, int i, int j) {
    double sum = 0;
    for (int k = 0; k < count; k++)
        sum += points[k * dims + i] * (j < 0 ? 1.0 : points[k * dims + j]);
    return sum;
}

static void check_axes(const posterior *fit, int dims) {
    const float *x = fit->values, *beta = x + posterior_beta(fit, 0, 0);
    bool standard = true, principal = true, positive = true;
    for (int i = 0; i < dims; i++) {
        standard &= fabs(sum_products(x, MEMBERS, dims, i, -1)) < TOLERANCE;
        positive &= x[posterior_x(fit, ANCHOR, i)] > 0;
        for (int j = 0; j <= i; j++)
            standard &=
                fabs(sum_products(x, MEMBERS, dims, i, j) / (MEMBERS - 1) - (i == j)) < TOLERANCE;
        for (int j = 0; j < i; j++)
            principal &=
                fabs(sum_products(beta, VOTES, dims, i, j)) < VOTES * TOLERANCE &&
                sum_products(beta, VOTES, dims, j, j) > sum_products(beta, VOTES, dims, i, i);
    }
    ok(standard, "%d-D: ideal points have mean 0, standard deviation 1 and no correlation", dims);
    ok(positive, "%d-D: the anchor is positive", dims);
    if (dims > 1)
        ok(principal, "%d-D: the axes are the discriminations' principal ones, in order", dims);
}

static void test_alignment(int dims) {
    simulation truth;
    posterior fit;
    if (simulate_legislature(MEMBERS, VOTES, dims, 1, &truth))
        abort();
    create(dims, 10, &fit);
    draw_shape shape = {MEMBERS, VOTES, dims};
    fnc_random random;
    fnc_random_init(&random, 1, 0, dims);
    for (int64_t draw = 0; draw < fit.chains * fit.draws; draw++) {
        float *values = posterior_draw(&fit, 0, draw);
        for (int64_t k = 0; k < fit.parameters; k++)
            values[k] = (float)truth.x[k];
        scramble(shape, values, &random);
        standardise_draw(shape, values);
    }
    double before[MEMBERS * VOTES];
    for (int cell = 0; cell < MEMBERS * VOTES; cell++)
        before[cell] = predictor(&truth, cell);
    if (align_draws(&fit, (const int64_t[]){ANCHOR, ANCHOR, ANCHOR, ANCHOR}) ||
        posterior_summarise(&fit))
        abort();
    simulation_match(&truth, &fit, NULL);
    bool kept = true;
    for (int cell = 0; cell < MEMBERS * VOTES; cell++)
        kept &= fabs(predictor(&truth, cell) - before[cell]) < TOLERANCE;
    ok(kept, "%d-D: matching the truth to the draws changes no probability", dims);
    double distance = distance_to(&fit, &truth);
    ok(distance < TOLERANCE, "%d-D: all draws come back to the truth, within %.0e", dims, distance);
    check_axes(&fit, dims);
    posterior_free(&fit);
    simulation_free(&truth);
}

/* In the second dimension member m stands at m, but member 0 is highest in 3 draws of 100 and
 * member 1 in 2 others. */
static void test_ranks(void) {
    posterior fit;
    create(2, 50, &fit);
    for (int draw = 0; draw < 100; draw++)
        for (int member = 0; member < MEMBERS; member++) {
            bool leaps = (member == 0 && draw < 3) || (member == 1 && draw >= 98);
            posterior_draw(&fit, 0, draw)[posterior_x(&fit, member, 1)] =
                leaps ? 99.0F : (float)member - 9;
        }
    if (posterior_summarise(&fit))
        abort();
    const int expected[][4] = {{0, 1, 1, MEMBERS}, {1, 1, 2, 2}, {20, 20, 21, 21}};
    for (int k = 0; k < 3; k++) {
        rank_summary r = fit.ranks[posterior_x(&fit, expected[k][0], 1)];
        ok(r.q025 == expected[k][1] && r.median == expected[k][2] && r.q975 == expected[k][3],
           "the rank interval of member %d", expected[k][0]);
    }
    posterior_free(&fit);
}

int main(void) {
    for (int dims = 1; dims <= MAX_DIMS; dims++)
        test_alignment(dims);
    test_ranks();
    return done_testing();
}
