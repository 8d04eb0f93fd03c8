/* The vector functions and distributions against libm, compiled once for each kernel. */
#include "apps/idealpoint/model/latent.h"
#include "apps/idealpoint/model/sort.h"
#include "tests/tap.h"

#include <stdlib.h>

enum { SAMPLES = 1 << 17 };

/* Kolmogorov's statistic passes this once in 10^5 samples from the right distribution. */
static const double KOLMOGOROV_LIMIT = 2.47;

static float samples[SAMPLES];

/* Long double reaches Phi(-40), which is 4e-350. */
static long double normal_below(long double x) {
    return erfcl(-x / sqrtl(2)) / 2;
}

static double positive_normal_cdf(double t, double mean) {
    return t < 0 ? NAN : (double)(1 - normal_below(mean - t) / normal_below(mean));
}

static double normal_cdf(double x, double sd) {
    return (double)normal_below(x / sd);
}

/* For even degrees of freedom, a Poisson sum. */
static double chi_squared_cdf(double x, double degrees) {
    double term = exp(-x / 2), above = 0;
    for (int k = 1; 2 * k <= degrees; k++) {
        above += term;
        term *= x / 2 / k;
    }
    return 1 - above;
}

/* sqrt(n) times the largest gap between the distribution functions, at every 16th sample. */
static double kolmogorov(double (*cdf)(double, double), double parameter) {
    static sort_item sorted[2 * SAMPLES];
    sort_floats(samples, 1, SAMPLES, sorted);
    double largest = isfinite(sorted[SAMPLES - 1].value) ? 0 : INFINITY;
    for (int k = 0; k < SAMPLES; k += 16) {
        double gap = fabs(cdf(sorted[k].value, parameter) - (k + 0.5) / SAMPLES);
        largest = isnan(gap) ? INFINITY : fmax(largest, gap);
    }
    return largest * sqrt(SAMPLES);
}

static void note_error(double *worst, double found, double exact, double scale) {
    double error = fabs(found - exact) / scale;
    *worst = isnan(error) ? INFINITY : fmax(*worst, error);
}

static void test_functions(void) {
    double power = 0, logarithm = 0, turn = 0, tail = 0, quantile = 0;
    for (int k = -4000; k <= 4000; k++) {
        float x = (float)k / 4000, wide = 120 * x, far = 40 * x, positive = exp2f(wide);
        note_error(&power, vec_exp2(vec_all(wide))[0], exp2l(wide), positive);
        note_error(&logarithm, vec_log(vec_all(positive))[0], logl(positive), fabsf(wide) + 1e-9);
        vfloat sine, cosine;
        vec_quarter_turn(vec_all(x), &sine, &cosine);
        note_error(&turn, sine[0], sin(M_PI_2 * x), 1);
        note_error(&turn, cosine[0], cos(M_PI_2 * x), 1);
        double scaled = (double)(normal_below(-fabsf(far)) * expl((long double)far * far / 2));
        note_error(&tail, vec_scaled_normal_tail(vec_all(far))[0], scaled, scaled);
        vfloat below = vec_all((float)normal_below(7.2 * x));
        vfloat above = vec_all((float)normal_below(-7.2 * x));
        note_error(&quantile, vec_normal_quantile(below, above)[0], 7.2 * x, 1 + fabs(7.2 * x));
    }
    ok(power < 3e-7, "2^x is within %.1e", power);
    ok(logarithm < 3e-7, "log is within %.1e", logarithm);
    ok(turn < 3e-7, "sine and cosine are within %.1e", turn);
    ok(tail < 1e-6, "the normal tail is within %.1e out to 40", tail);
    ok(quantile < 1e-6, "the normal quantile is within %.1e out to 7.2", quantile);
}

static void test_batch_functions(void) {
    double tail = 0, quantile = 0;
    for (int k = 0; k <= 8000; k++) {
        float x = (float)k / 1000, p = exp2f(-1 - 13 * x / 8);
        vfloat given[BATCH], found[BATCH];
        UNROLLED for (int v = 0; v < BATCH; v++) {
            given[v] = vec_all(x);
        }
        batch_normal_tail(given, found);
        double exact = normal_cdf(-x, 1);
        note_error(&tail, found[k % BATCH][0], exact, fmax(exact, TAIL));
        UNROLLED for (int v = 0; v < BATCH; v++) {
            given[v] = vec_all(p);
        }
        batch_upper_quantile(given, found);
        double z = found[k % BATCH][0], density = exp(-z * z / 2) / sqrt(2 * M_PI);
        note_error(&quantile, normal_cdf(-z, 1), p, density * (1 + z));
    }
    /* Three squarings make one rounding of 1.2e-7 eight times as large. */
    ok(tail < 1.5e-6, "a batch's normal tail is within %.1e", tail);
    ok(quantile < 1e-6, "a batch's normal quantile is within %.1e", quantile);
    ok(fabs(normal_cdf(-TAIL_EDGE, 1) / TAIL - 1) < 1e-6, "inversion ends where rejection begins");
}

static void test_normals(vector_random *random) {
    fill_normals(random, samples, SAMPLES);
    double distance = kolmogorov(normal_cdf, 1);
    ok(distance < KOLMOGOROV_LIMIT, "normals (Kolmogorov %.2f)", distance);

    /* Two lanes, both halves of a pair and two steps: the sum is normal if they are independent. */
    int far = 0;
    for (int k = 0; k < SAMPLES; k++) {
        float some[4 * LANES];
        fill_normals(random, some, 4 * LANES);
        samples[k] = some[0] + some[1] + some[LANES] + some[2 * LANES];
        for (int c = 0; c < 4 * LANES; c++)
            far += fabsf(some[c]) > 3.5F;
    }
    distance = kolmogorov(normal_cdf, 2);
    ok(distance < KOLMOGOROV_LIMIT, "sums of neighbouring normals (Kolmogorov %.2f)", distance);
    double expected = 2 * normal_cdf(-3.5, 1) * SAMPLES * 4 * LANES;
    ok(fabs(far - expected) < 4.5 * sqrt(expected), "%d normals beyond 3.5, of %.0f expected", far,
       expected);
}

static void test_chi_squared(vector_random *random, float degrees) {
    for (int k = 0; k < SAMPLES; k += LANES)
        vec_store(samples + k, vec_random_chi_squared(random, vec_all(degrees)));
    double distance = kolmogorov(chi_squared_cdf, degrees);
    ok(distance < KOLMOGOROV_LIMIT, "chi-squared with %g degrees (Kolmogorov %.2f)", degrees,
       distance);
}

/* Fills the samples with sign x z, for cells in which that has the given mean. Lanes differ in the
 * choice made, and some cells are missing. Returns how many of those got a value. */
static int sample_latents(const chain *walk, float mean, vector_random *random) {
    enum { NAYS = 0x66, ENTRIES = 255 };
    const float x = 0.5F;
    block_entry entries[ENTRIES];
    uint32_t nays[ENTRIES] = {0};
    for (int e = 0, cell = 0; e < ENTRIES; e++) {
        uint8_t observed = e % ((1 << LANES) - 1) + 1;
        entries[e] = (block_entry){0, observed, count_lanes(observed), 0};
        for (int lane = 0; lane < LANES; cell += observed >> lane++ & 1)
            if ((observed & NAYS) >> lane & 1)
                nays[cell / (BATCH * LANES)] |= SIGN_BIT >> cell % (BATCH * LANES);
    }
    vfloat signs = {0};
    for (int lane = 0; lane < LANES; lane++)
        signs[lane] = NAYS >> lane & 1 ? -1 : 1;
    vfloat terms[2] = {signs * 2.0F, signs * (1 - mean)};
    int stray = 0;
    for (int filled = 0; filled < SAMPLES;) {
        draw_latents(&walk->room, (block_cells){entries, entries + ENTRIES, nays}, &x, 1, terms,
                     random);
        const float *packed = walk->room.packed;
        for (int e = 0; e < ENTRIES; packed += entries[e++].cells) {
            vfloat z = vec_unpack(walk->room.lanes, entries[e].observed, packed);
            for (int lane = 0; lane < LANES && filled < SAMPLES; lane++)
                if (entries[e].observed >> lane & 1)
                    samples[filled++] = signs[lane] * z[lane];
                else
                    stray += z[lane] != 0;
        }
    }
    return stray;
}

/* Kolmogorov's test cannot see the rare values that rejection places, so count them in bands. */
static void test_latent_tails(const chain *walk, float mean, vector_random *random) {
    enum { ROUNDS = 32, BANDS = 6 };
    const double edges[BANDS + 1] = {-40, -4.05, -TAIL_EDGE, -3.5, TAIL_EDGE, 4.05, 40};
    double found[BANDS] = {0}, worst = 0;
    for (int round = 0; round < ROUNDS; round++) {
        sample_latents(walk, mean, random);
        for (int k = 0; k < SAMPLES; k++) {
            int band = 0;
            while (band < BANDS - 1 && samples[k] - mean > edges[band + 1])
                band++;
            found[band]++;
        }
    }
    for (int band = 0; band < BANDS; band++) {
        double expected = ROUNDS * SAMPLES *
                          (positive_normal_cdf(mean + edges[band + 1], mean) -
                           positive_normal_cdf(fmax(mean + edges[band], 0), mean));
        note_error(&worst, found[band], expected, sqrt(expected));
    }
    ok(worst < 4.5, "both its tails at mean %g (%.1f standard errors)", mean, worst);
}

static void test_latents(vector_random *random) {
    static float start[256];
    legislature house = {.shape = {256, 1, 1}, .start = start};
    chain walk;
    if (chain_create(&house, 0, &walk))
        abort();
    const float means[] = {-40,   -12, -6,   -3.85F, -3.83F, -3.5F, -2.5F, -1,
                           -0.1F, 0,   0.1F, 1,      2.5F,   6,     40};
    for (size_t k = 0; k < sizeof means / sizeof *means; k++) {
        int stray = sample_latents(&walk, means[k], random);
        double distance = kolmogorov(positive_normal_cdf, means[k]);
        ok(distance < KOLMOGOROV_LIMIT && !stray,
           "the truncated normal at mean %g (Kolmogorov %.2f)", means[k], distance);
    }
    test_latent_tails(&walk, 4.2F, random);
    test_latent_tails(&walk, 40, random);
    chain_free(&walk);
}

/* Kept out of main, which must run on a processor without the kernel's instructions. */
__attribute__((noinline)) static void test_kernel(void) {
    fnc_random stream;
    fnc_random_init(&stream, 1, 0, 0);
    vector_random random;
    vector_random_seed(&random, &stream);
    test_functions();
    test_batch_functions();
    test_normals(&random);
    test_chi_squared(&random, 2);
    test_chi_squared(&random, 10);
    test_chi_squared(&random, 700);
    test_latents(&random);
}

int main(void) {
    if (simd_kernel_available(LANES == 8 ? SIMD_AVX2 : SIMD_PORTABLE))
        test_kernel();
    else
        skip("the kernel", "this processor cannot run it");
    return done_testing();
}
