/* Error bars, extrapolation and the kernels' random numbers, against closed forms. */
#include "apps/dmc/model/batch.h"
#include "apps/dmc/model/estimate.h"
#include "tests/tap.h"

enum { LONGEST = 200000 };
static double values[LONGEST], weights[LONGEST];

/* x' = c x + noise, with variance 1. The variance of its mean is (1 + c) / ((1 - c) count). */
static dmc_mean autoregression(double c, int64_t count) {
    fnc_random random;
    fnc_random_init(&random, 1, 0, 0);
    double x = fnc_random_normal(&random);
    for (int64_t i = 0; i < count; i++) {
        values[i] = x = c * x + sqrt(1 - c * c) * fnc_random_normal(&random);
        weights[i] = 7;
    }
    return dmc_reblock(values, weights, count);
}

static void check_reblocking(void) {
    const double correlations[] = {0, 0.9, 0.98};
    for (int i = 0; i < 3; i++) {
        double c = correlations[i], exact = sqrt((1 + c) / (1 - c) / LONGEST);
        dmc_mean mean = autoregression(c, LONGEST);
        /* With 125 blocks or more, the error's own deviation is at most 5 %. */
        ok(fabs(mean.error / exact - 1) < 0.15 && !mean.too_short,
           "correlation %g: the error is %.3f of the exact one", c, mean.error / exact);
    }
    ok(autoregression(0.98, 500).too_short, "five independent values are too few");
    ok(isnan(autoregression(0, 1).error), "one value has no error bar");
    dmc_mean mean = dmc_reblock((double[]){1, 5}, (double[]){3, 1}, 2);
    ok(mean.value == 2, "the mean is weighted");
}

static void check_extrapolation(void) {
    dmc_estimate points[] = {{.timestep = 0.1, .energy = {3.1, 0.01}},
                             {.timestep = 0.2, .energy = {3.4, 0.02}},
                             {.timestep = 0.3, .energy = {3.9, 0.02}}};
    dmc_limit line = dmc_extrapolate(&(dmc_gas){0}, points, 2);
    ok(fabs(line.energy - 2.8) < 1e-12 && fabs(line.error - hypot(0.02, 0.02)) < 1e-12,
       "two time steps give 2 E(t) - E(2 t), with its error");
    dmc_limit curve = dmc_extrapolate(&(dmc_gas){.plain = true}, points, 3);
    ok(fabs(curve.energy - 3) < 1e-12 && curve.chi_squared < 1e-12,
       "the plain algorithm is fitted in t^2");
    line = dmc_extrapolate(&(dmc_gas){0}, points, 3);
    ok(fabs(line.chi_squared - 0.04 / 0.0021) < 1e-9, "a line through a parabola has its chi^2");
}

static void check_normals(void) {
    enum { DRAWS = 250000 };
    fnc_random stream;
    fnc_random_init(&stream, 1, 0, 0);
    vector_random random;
    vector_random_seed(&random, &stream);
    double powers[4] = {0}, tail = 0, products = 0, square_products = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        vfloat normals[NORMALS_AT_ONCE];
        batch_draw_normals(&random, normals, NORMALS_AT_ONCE, NULL, 0);
        for (int k = 0; k < NORMALS_AT_ONCE * LANES; k++) {
            double x = normals[k / LANES][k % LANES];
            double other = normals[(k / LANES + 1 + draw % 3) % NORMALS_AT_ONCE][k % LANES];
            powers[0] += x;
            powers[1] += x * x - 1;
            powers[2] += x * x * x;
            powers[3] += x * x * x * x - 3;
            tail += (fabs(x) > 3) - erfc(3 * M_SQRT1_2);
            products += x * other;
            square_products += (x * x - 1) * (other * other - 1);
        }
    }
    double limit = 4 * sqrt(DRAWS * NORMALS_AT_ONCE * LANES); /* four deviations of a sum */
    ok(fabs(powers[0]) < limit && fabs(powers[1]) < limit * sqrt(2) &&
           fabs(powers[2]) < limit * sqrt(15) && fabs(powers[3]) < limit * sqrt(96) &&
           fabs(tail) < limit * sqrt(0.0027),
       "normal numbers have the right moments and tails");
    ok(fabs(products) < limit * sqrt(2) && fabs(square_products) < limit * sqrt(8),
       "those drawn together are independent");
}

/* Each marker must have the mean w, whatever happened to the walker before it in its lane. */
static void check_markers(const char *name, float first, float second) {
    enum { COUNT = 4 * LANES - 1, DRAWS = 100000 };
    fnc_random stream;
    fnc_random_init(&stream, 2, 0, 0);
    vector_random random;
    vector_random_seed(&random, &stream);
    vfloat exponents[] = {vec_all(first), vec_all(second), vec_all(-first),
                          vec_where(vec_first_lanes(LANES - 1), vec_all(second))};
    double errors[COUNT] = {0}, products = 0, worst = 0, total_error = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
        double markers[COUNT];
        for (int k = 0; k < COUNT; k++)
            markers[k] = 1;
        total_error = batches_mark(exponents, COUNT, &random, markers);
        for (int k = 0; k < COUNT; k++) {
            double growth = expm1((double)exponents[k / LANES][k % LANES]);
            total_error -= growth;
            errors[k] += markers[k] -= 1 + growth;
            products += k < LANES ? 0 : markers[k] * markers[k - LANES];
        }
    }
    for (int k = 0; k < COUNT; k++)
        worst = fmax(worst, fabs(errors[k]));
    /* Four deviations. A marker's is at most 1/2, and that of a product at most 1/4. */
    ok(worst < 2 * sqrt(DRAWS) && fabs(products) < sqrt(DRAWS * COUNT) && fabs(total_error) < 1e-4,
       "%s: markers are independent, with the weights as their means", name);
}

int main(void) {
    check_reblocking();
    check_extrapolation();
    check_normals();
    check_markers("weights near 1", 0.2F, -0.1F);
    check_markers("some far from 1", 0.2F, 1.2F);
    return done_testing();
}
