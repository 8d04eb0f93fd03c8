/* Every move keeps the posterior. Parameters drawn from the prior, with choices drawn from them,
 * are an exact draw from the posterior given those choices. They must still be one after any number
 * of iterations, so over many such trials no statistic of them may change on average. */
#include "apps/idealpoint/model/tuning.h"
#include "tests/tap.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MEMBERS = 11, /* neither fills its last vector */
    VOTES = 6,
    MOST_PARAMETERS = (MEMBERS + VOTES) * MAX_DIMS + VOTES,
    TRIALS = 2000,
    STEPS = 9,
    STATISTICS = 8
};

/* A normal deviate passes it once in 150,000 tries, and there are about a hundred here. */
static const double LIMIT = 4.5;

typedef struct trial {
    draw_shape shape;
    float truth[MOST_PARAMETERS];
    int8_t choices[MEMBERS * VOTES];
} trial;

static double predictor(draw_shape shape, const float *values, int cell) {
    int member = cell / VOTES, vote = cell % VOTES;
    double mean = -values[shape_alpha(shape) + vote];
    for (int dim = 0; dim < shape.dims; dim++)
        mean +=
            values[member * shape.dims + dim] * values[shape_beta(shape) + vote * shape.dims + dim];
    return mean;
}

/* Later votes have fewer choices, down to often one or none. */
static trial draw_trial(int dims, fnc_random *random) {
    trial t = {.shape = {MEMBERS, VOTES, dims}};
    for (int k = 0; k < shape_parameters(t.shape); k++)
        t.truth[k] = (float)fnc_random_normal(random) * (k < shape_beta(t.shape) ? 1.0F : 5.0F);
    for (int cell = 0; cell < MEMBERS * VOTES; cell++) {
        bool yea = predictor(t.shape, t.truth, cell) + fnc_random_normal(random) > 0;
        if (fnc_random_uniform(random) > 0.17 * (cell % VOTES))
            t.choices[cell] = yea ? VOTE_YEA : VOTE_NAY;
    }
    return t;
}

static void measure(const trial *t, const float *values, double *statistics) {
    memset(statistics, 0, STATISTICS * sizeof *statistics);
    double centre = 0, cross = 0;
    for (int k = 0; k < shape_parameters(t->shape); k++)
        statistics[(k >= shape_beta(t->shape)) + (k >= shape_alpha(t->shape))] +=
            values[k] * values[k];
    for (int member = 0; member < MEMBERS; member++) {
        const float *x = values + member * t->shape.dims;
        centre += x[0];
        cross += x[0] * x[t->shape.dims - 1];
    }
    statistics[3] = centre * centre;
    statistics[4] = cross * cross;
    for (int cell = 0; cell < MEMBERS * VOTES; cell++) {
        double margin = t->choices[cell] * predictor(t->shape, values, cell);
        statistics[5] += margin;
        statistics[6] += margin < 0;
        statistics[7] += 1 / (1 + margin * margin);
    }
}

typedef struct changes {
    double sums[STATISTICS], squares[STATISTICS];
} changes;

static void run_trial(const trial *t, chain *walk, changes *found) {
    double before[STATISTICS], after[STATISTICS];
    measure(t, t->truth, before);
    memcpy(walk->values, t->truth, shape_parameters(t->shape) * sizeof(float));
    for (int step = 0; step < STEPS; step++) {
        /* Skips to the iterations in which these few blocks take their Langevin steps. */
        walk->iteration = (step + 1) * LANGEVIN_PERIOD + step % 3 - 1;
        chain_advance(walk);
    }
    measure(t, walk->values, after);
    for (int k = 0; k < STATISTICS; k++) {
        found->sums[k] += after[k] - before[k];
        found->squares[k] += pow(after[k] - before[k], 2);
    }
}

static void begin(trial *t, simd_kernel kernel, uint64_t key, legislature *house, chain *walk) {
    vote_matrix matrix = {MEMBERS, VOTES, t->choices};
    if (legislature_create(&matrix, t->shape.dims, kernel, house) || chain_create(house, key, walk))
        abort();
}

static void test_moves(simd_kernel kernel, int dims) {
    static const struct {
        unsigned moves;
        const char *name;
    } kinds[] = {{ALL_MOVES, "all moves together"},
                 {0, "plain Gibbs"},
                 {MOVE_OVERRELAX, "over-relaxation"},
                 {MOVE_SCALE_LATENT, "scaling the latent values"},
                 {MOVE_LANGEVIN, "Langevin steps"},
                 {MOVE_EXPAND, "expanding the space"},
                 {MOVE_HAMILTON, "Hamiltonian trajectories"}};
    const int count = dims == 1 ? sizeof kinds / sizeof *kinds : 1;
    changes found[sizeof kinds / sizeof *kinds] = {0};
    fnc_random random;
    fnc_random_init(&random, 1, kernel, dims);
    for (int number = 0; number < TRIALS; number++) {
        trial t = draw_trial(dims, &random);
        legislature house;
        chain walk;
        begin(&t, kernel, fnc_random_bits(&random), &house, &walk);
        if (dims == 1) /* so long a step that most of the trajectories are rejected */
            tuning_set(&walk, 0.5F, 0.55F);
        for (int kind = 0; kind < count; kind++) {
            walk.moves = kinds[kind].moves;
            run_trial(&t, &walk, &found[kind]);
        }
        chain_free(&walk);
        legislature_free(&house);
    }
    for (int kind = 0; kind < count; kind++) {
        double worst = 0;
        for (int k = 0; k < STATISTICS; k++) {
            double deviate = fabs(found[kind].sums[k]) / sqrt(found[kind].squares[k]);
            worst = isnan(deviate) ? INFINITY : fmax(worst, deviate); /* NaN: nothing moved */
        }
        ok(worst < LIMIT, "%s, %d-D: %s keeps the posterior (%.1f standard errors)",
           simd_kernel_name(kernel), dims, kinds[kind].name, worst);
    }
}

/* It is saved in the middle of its tuning. */
static void test_state(simd_kernel kernel, int dims) {
    fnc_random random;
    fnc_random_init(&random, 2, 0, 0);
    trial t = draw_trial(dims, &random);
    legislature house;
    chain whole, resumed;
    begin(&t, kernel, 5, &house, &whole);
    size_t size = chain_state_length(t.shape) * sizeof(float);
    if (chain_create(&house, whole.key, &resumed))
        abort();
    whole.burnin = resumed.burnin = 200;
    while (whole.iteration < 101)
        chain_advance(&whole);
    resumed.iteration = whole.iteration;
    memcpy(resumed.values, whole.values, size);
    while (whole.iteration < 260) {
        chain_advance(&whole);
        chain_advance(&resumed);
    }
    ok(memcmp(whole.values, resumed.values, size) == 0,
       "%s, %d-D: the key, the iteration and the values are a chain's whole state",
       simd_kernel_name(kernel), dims);
    chain_free(&whole);
    chain_free(&resumed);
    legislature_free(&house);
}

int main(void) {
    for (simd_kernel kernel = 0; kernel < SIMD_KERNELS; kernel++) {
        if (!simd_kernel_available(kernel)) {
            skip(simd_kernel_name(kernel), "this processor cannot run it");
            continue;
        }
        for (int dims = 1; dims <= MAX_DIMS; dims++)
            test_moves(kernel, dims);
        test_state(kernel, 1);
        test_state(kernel, 2);
    }
    return done_testing();
}
