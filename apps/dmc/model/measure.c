#include "measure.h"

#include <math.h>

int64_t dmc_sample_spacing(const dmc_gas *gas, double timestep) {
    return llround(fmax(1, 0.5 * dmc_slowest_time(gas) / timestep));
}

int64_t dmc_samples_before(const dmc_settings *settings, double timestep, int64_t step) {
    int64_t spacing = dmc_sample_spacing(&settings->gas, timestep);
    return dmc_takes_samples(settings) ? (step + spacing - 1) / spacing : 0;
}

/* The density's radius follows the cloud's widest direction. */
double dmc_bin_width(const dmc_gas *gas, const dmc_step *step, dmc_profile profile) {
    const double shares[] = {[DMC_DENSITY] = 1,
                             [DMC_AXIAL] = fmin(1, 1 / sqrt(gas->lambda)),
                             [DMC_RADIAL] = fmin(1, sqrt(gas->lambda)),
                             [DMC_PAIR] = 1.5};
    return shares[profile] * step->density_radius / DMC_SHELLS;
}

static double distance(const float *a, const float *b) {
    double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
    return sqrt(x * x + y * y + z * z);
}

static void count_in(double *sums, const double *widths, dmc_profile profile, double length) {
    double bin = length / widths[profile];
    sums[DMC_HISTOGRAMS + profile * (DMC_SHELLS + 1) +
         (bin < DMC_SHELLS ? (int)bin : DMC_SHELLS)]++;
}

static void add_ancestor(const dmc_gas *gas, const double *widths, const float *positions,
                         double *sums) {
    for (const float *r = positions; r < positions + 3 * gas->particles; r += 3) {
        double across = (double)r[0] * r[0] + (double)r[1] * r[1], along = (double)r[2] * r[2];
        sums[DMC_R2] += (across + along) / (double)gas->particles;
        sums[DMC_TRAP] += (across + gas->lambda * gas->lambda * along) / 2;
        count_in(sums, widths, DMC_DENSITY, sqrt(across + along));
        count_in(sums, widths, DMC_AXIAL, fabsf(r[2]));
        count_in(sums, widths, DMC_RADIAL, sqrt(across));
        for (const float *other = positions; other < r; other += 3)
            count_in(sums, widths, DMC_PAIR, distance(r, other));
    }
}

/* The oldest ancestor is measured, and the walker itself takes that place. */
static void walk_forward(const dmc_gas *gas, const double *widths, int64_t sample, float *walker,
                         double *sums) {
    int64_t stride = dmc_particle_floats(gas);
    float *oldest = walker + gas->particles * (stride + 3 * (sample % DMC_ANCESTORS));
    add_ancestor(gas, widths, oldest, sums);
    for (int64_t i = 0; i < 3 * gas->particles; i++)
        oldest[i] = walker[i / 3 * stride + i % 3];
}

/* The orbitals over the trial function's Gaussian: Laguerre's polynomials across, and Hermite's
 * even ones along. */
static void orbitals_at(const double *alpha, const float *r, double values[DMC_ORBITALS]) {
    double s = alpha[DMC_ACROSS] * (r[0] * r[0] + r[1] * r[1]),
           t = 2 * alpha[DMC_ALONG] * r[2] * r[2];
    const double across[] = {1, 1 - s, 1 + s * (s / 2 - 2), 1 + s * (s * (1.5 - s / 6) - 3)};
    const double along[] = {1, (t - 1) / sqrt(2), (t * (t - 6) + 3) / sqrt(24),
                            (t * (t * (t - 15) + 45) - 15) / sqrt(720)};
    for (int n = 0; n < 4; n++)
        for (int m = 0; n + m < 4; m++)
            *values++ = across[n] * along[m];
}

/* How much moving one particle multiplies the pair factors 1 - a / r. */
static double pair_ratio(const dmc_gas *gas, const float *walker, const float *from,
                         const float *to) {
    const double least_factor = 1e-6; /* rounding can put a pair in contact */
    double ratio = 1, a = gas->diameter;
    int64_t stride = dmc_particle_floats(gas);
    for (const float *other = walker; a > 0 && other < walker + gas->particles * stride;
         other += stride)
        if (other != from)
            ratio *= fmax(1 - a / distance(to, other), 0) /
                     fmax(1 - a / distance(from, other), least_factor);
    return ratio;
}

/* n_ab = <P_a(r) P_b(r') ratio>, with r' drawn from the Gaussian's square. The part with a ratio of
 * 1 is known to be <P_a> for b = 0 and nothing otherwise, which saves most of the noise. */
static void add_density_matrix(const dmc_gas *gas, const double *alpha, const float *walker,
                               fnc_random *random, double *matrix) {
    enum { MOVES = 16 };
    uint64_t first = fnc_random_below(random, gas->particles);
    for (int move = 0; move < MOVES; move++) {
        const float *from = walker + (first + move) % gas->particles * dmc_particle_floats(gas);
        float to[3];
        for (int axis = 0; axis < 3; axis++)
            to[axis] = (float)(fnc_random_normal(random) /
                               sqrt(2 * alpha[axis == 2 ? DMC_ALONG : DMC_ACROSS]));
        double here[DMC_ORBITALS], there[DMC_ORBITALS],
            excess = pair_ratio(gas, walker, from, to) - 1;
        orbitals_at(alpha, from, here);
        orbitals_at(alpha, to, there);
        for (int a = 0; a < DMC_ORBITALS; a++)
            for (int b = 0; b < DMC_ORBITALS; b++)
                matrix[a * DMC_ORBITALS + b] += here[a] * (there[b] * excess + (b == 0)) / MOVES;
    }
}

void dmc_measure(const dmc_settings *settings, const dmc_state *state, float *walkers,
                 int64_t count, fnc_random *random, double *sums) {
    const dmc_gas *gas = &settings->gas;
    int64_t spacing = dmc_sample_spacing(gas, state->timestep);
    dmc_phase phase = dmc_phase_of(settings, state->steps_done);
    if (state->steps_done % spacing != 0)
        return;
    double widths[DMC_PROFILES];
    for (dmc_profile profile = 0; profile < DMC_PROFILES; profile++)
        widths[profile] = dmc_bin_width(gas, &state->next, profile);
    for (int64_t k = 0; k < count; k++, walkers += dmc_walker_floats(gas)) {
        if (gas->pure && phase == DMC_SAMPLING)
            walk_forward(gas, widths, state->steps_done / spacing, walkers, sums);
        if (settings->condensate && (phase == DMC_VARIATIONAL || phase == DMC_SAMPLING))
            add_density_matrix(gas, state->next.alpha, walkers, random, sums + DMC_MATRIX);
    }
}
