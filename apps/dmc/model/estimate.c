#include "estimate.h"

#include <math.h>
#include <stdlib.h>

enum { FEWEST_BLOCKS = 8 };

/* The variance of the mean of residuals that add up to 0, from all blocks of `length` steps,
 * overlapping ones included. */
static double variance_from_blocks(const double *residuals, int64_t count, int64_t length) {
    double block = 0, squares = 0;
    for (int64_t i = 0; i < count; i++) {
        block += residuals[i] - (i >= length ? residuals[i - length] : 0);
        if (i >= length - 1)
            squares += block * block;
    }
    return squares / ((double)length * (double)(count - length) * (double)(count - length + 1));
}

/* Blocks grow until length^3 > 2 count (variance / variance of single steps)^2, where their bias
 * has sunk below their noise (Lee and others, Phys. Rev. E 83, 066706). */
dmc_mean dmc_reblock(double *values, const double *weights, int64_t count) {
    double total = 0, shift = 0;
    for (int64_t i = 0; i < count; i++) {
        total += weights[i];
        shift += weights[i] * (values[i] - values[0]);
    }
    dmc_mean mean = {
        .value = values[0] + shift / total, .error = NAN, .block_steps = 1, .too_short = true};
    if (count < 2)
        return mean;
    for (int64_t i = 0; i < count; i++)
        values[i] = (values[i] - mean.value) * weights[i] * (double)count / total;

    double single = variance_from_blocks(values, count, 1), variance = single;
    mean.too_short = single > 0;
    for (int64_t length = 2; mean.too_short && length <= count / 3; length += 1 + length / 5) {
        variance = fmax(variance, variance_from_blocks(values, count, length));
        mean.block_steps = length;
        mean.too_short = pow((double)length, 3) <= 2 * (double)count * pow(variance / single, 2);
    }
    mean.too_short |= single > 0 && count < FEWEST_BLOCKS * mean.block_steps;
    mean.error = sqrt(variance);
    for (int64_t length = 1; length == 1 || length <= count / 3; length *= 2)
        mean.level_errors[mean.levels++] = sqrt(variance_from_blocks(values, count, length));
    return mean;
}

void dmc_undo_steering(const dmc_settings *settings, double timestep, const dmc_record *sampled,
                       double further_time, double *weights) {
    int64_t memory =
        (int64_t)ceil((3 * dmc_slowest_time(&settings->gas) + further_time) / timestep);
    double typical = 0, exponent = 0, largest = -INFINITY;
    for (int64_t i = 0; i < settings->steps; i++)
        typical += sampled[i].trial_energy / (double)settings->steps;
    for (int64_t i = -settings->warmup; i < settings->steps; i++) {
        exponent -= timestep * (sampled[i].trial_energy - typical);
        if (i - memory >= -settings->warmup)
            exponent += timestep * (sampled[i - memory].trial_energy - typical);
        if (i >= 0)
            largest = fmax(largest, weights[i] = exponent);
    }
    for (int64_t i = 0; i < settings->steps; i++)
        weights[i] = sampled[i].weight * exp(weights[i] - largest);
}

/* A growth energy is a logarithm, and it is the growth itself that must be averaged. */
static dmc_mean mean_energy(const dmc_settings *settings, double timestep,
                            const dmc_record *sampled, const double *weights, double *values) {
    double origin = sampled[0].energy;
    for (int64_t i = 0; i < settings->steps; i++)
        values[i] = settings->gas.plain ? expm1(timestep * (sampled[i].energy - origin))
                                        : sampled[i].energy;
    dmc_mean mean = dmc_reblock(values, weights, settings->steps);
    if (settings->gas.plain) {
        mean.error /= timestep * (1 + mean.value);
        for (int level = 0; level < mean.levels; level++)
            mean.level_errors[level] /= timestep * (1 + mean.value);
        mean.value = origin + log1p(mean.value) / timestep;
    }
    /* Reblocking cannot see a mode that is slower than the run. */
    double duration = (double)settings->steps * timestep;
    mean.too_short |= mean.error > 0 && duration < 10 * dmc_slowest_time(&settings->gas);
    return mean;
}

int dmc_estimate_energy(const dmc_settings *settings, double timestep, const dmc_record *trace,
                        dmc_estimate *estimate) {
    int64_t steps = settings->steps;
    double *weights = calloc(2 * steps, sizeof *weights);
    if (!weights)
        return fnc_fail("out of memory for the error bars");
    const dmc_record *sampled = trace + dmc_first_sampled(settings);
    dmc_undo_steering(settings, timestep, sampled, 0, weights);
    dmc_mean energy = mean_energy(settings, timestep, sampled, weights, weights + steps);

    double sum = 0, squares = 0, acceptance = 0;
    for (int64_t i = 0; i < steps; i++) {
        sum += weights[i];
        squares += weights[i] * weights[i];
        acceptance += sampled[i].acceptance;
    }
    double steered = 0;
    for (int64_t i = 0; i < steps; i++)
        steered += sampled[i].energy - energy.value;
    *estimate = (dmc_estimate){.timestep = timestep,
                               .energy = energy,
                               .population_bias = steered / (double)steps,
                               .effective_share = sum * sum / (squares * (double)steps),
                               .acceptance = acceptance / (double)steps};
    free(weights);
    return 0;
}

/* Weighted least squares. The plain step is symmetric in time, so its error is of second order. */
dmc_limit dmc_extrapolate(const dmc_gas *gas, const dmc_estimate *estimates, int count) {
    dmc_limit limit = {.energy = estimates[0].energy.value,
                       .error = estimates[0].energy.error,
                       .power = gas->plain ? 2 : 1};
    if (count == 1)
        return limit;
    bool weighted = true;
    for (int i = 0; i < count; i++)
        weighted &= estimates[i].energy.error > 0;

    double x[DMC_MOST_TIMESTEPS], y[DMC_MOST_TIMESTEPS], w[DMC_MOST_TIMESTEPS];
    double total = 0, mean_x = 0, mean_y = 0, spread = 0, slope = 0, variance = 0;
    for (int i = 0; i < count; i++) {
        x[i] = pow(estimates[i].timestep, limit.power);
        y[i] = estimates[i].energy.value - limit.energy;
        total += w[i] = weighted ? pow(estimates[i].energy.error, -2) : 1;
        mean_x += w[i] * x[i];
        mean_y += w[i] * y[i];
    }
    mean_x /= total;
    mean_y /= total;
    for (int i = 0; i < count; i++) {
        spread += w[i] * (x[i] - mean_x) * (x[i] - mean_x);
        slope += w[i] * (x[i] - mean_x) * y[i];
    }
    slope /= spread;
    for (int i = 0; i < count; i++) {
        double influence = w[i] * (1 / total - mean_x * (x[i] - mean_x) / spread);
        variance += pow(influence * estimates[i].energy.error, 2);
        limit.chi_squared += w[i] * pow(y[i] - mean_y - slope * (x[i] - mean_x), 2);
    }
    limit.energy += mean_y - slope * mean_x;
    limit.slope = slope;
    limit.error = sqrt(variance);
    return limit;
}
