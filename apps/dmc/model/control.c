#include "control.h"

#include <math.h>

dmc_phase dmc_phase_of(const dmc_settings *settings, int64_t step) {
    if (step < settings->tuning)
        return DMC_TUNING;
    if (step < dmc_first_branching(settings))
        return DMC_VARIATIONAL;
    return step < dmc_first_sampled(settings) ? DMC_WARMUP : DMC_SAMPLING;
}

/* Five standard deviations of a coordinate, rounded up to give the shells plain radii. */
static double density_radius(double variance) {
    return ceil(10 * sqrt(variance)) / 2;
}

static void plan_phase(const dmc_settings *settings, dmc_state *state) {
    int64_t sampled = state->steps_done - dmc_first_sampled(settings);
    state->next.branching = state->steps_done >= dmc_first_branching(settings);
    if (state->next.branching)
        state->next.timestep = state->timestep;
    /* Steps that lie closer than this differ too little to be worth a histogram each. */
    int64_t spacing = llround(fmax(1, 0.3 / fmax(1, settings->gas.lambda) / state->next.timestep));
    state->next.sampling_density = sampled >= 0 && sampled % spacing == 0;
}

dmc_state dmc_begin(const dmc_settings *settings, double timestep) {
    const dmc_gas *gas = &settings->gas;
    double ideal_energy = (double)gas->particles * (1 + gas->lambda / 2);
    double variance = dmc_slowest_time(gas) / (gas->plain && dmc_interacts(gas) ? 1 : 2);
    dmc_state state = {.timestep = timestep,
                       .next = {.timestep = timestep,
                                .acceptance = 1,
                                .alpha = {1, gas->lambda},
                                .reference_energy = ideal_energy,
                                .trial_energy = ideal_energy,
                                .density_radius = density_radius(variance)}};
    plan_phase(settings, &state);
    return state;
}

/* The variational energy has the slope -cov(E_L, q) in alpha. Since q excites a mode of about twice
 * the trap's frequency, Newton's step is near cov(E_L, q) / (omega var q). */
static void improve_alpha(const dmc_gas *gas, const dmc_moments *sums, double *alpha) {
    const double damping = 0.7;
    double covariance[DMC_DIRECTIONS], variance[DMC_DIRECTIONS];
    for (int d = 0; d < DMC_DIRECTIONS; d++) {
        covariance[d] = sums->eq[d] - sums->e * sums->q[d] / sums->count;
        variance[d] = sums->qq[d] - sums->q[d] * sums->q[d] / sums->count;
    }
    if (gas->lambda == 1) {
        covariance[0] = covariance[1] = covariance[0] + covariance[1];
        variance[0] = variance[1] = variance[0] + variance[1];
    }
    for (int d = 0; d < DMC_DIRECTIONS; d++) {
        if (!(variance[d] > 0))
            continue;
        double change = damping * covariance[d] / (dmc_frequency(gas, d) * variance[d]);
        alpha[d] = fmin(fmax(alpha[d] + change, alpha[d] / 2), 2 * alpha[d]);
    }
}

/* Crowded first positions would refuse every full step. Without branching any step is exact. */
static void keep_moving(dmc_state *state, double acceptance) {
    double wanted = state->next.timestep * (acceptance < 0.5 ? 0.8 : 1.1);
    state->next.timestep = fmin(fmax(wanted, 1e-4 * state->timestep), state->timestep);
}

/* In each round the walkers settle for the first half and are measured in the second. */
static void tune(const dmc_settings *settings, dmc_state *state, const double *sums,
                 double walkers) {
    int64_t length = settings->tuning / DMC_TUNING_ROUNDS;
    if (length == 0 || state->steps_done % length < length / 2)
        return;
    dmc_moments *round = &state->tuning;
    double reference = state->next.reference_energy;
    round->count += walkers;
    round->e += sums[DMC_SUM_ENERGY] + reference * walkers;
    for (int d = 0; d < DMC_DIRECTIONS; d++) {
        round->q[d] += sums[DMC_SUM_Q + d];
        round->qq[d] += sums[DMC_SUM_QQ + d];
        round->eq[d] += sums[DMC_SUM_EQ + d] + reference * sums[DMC_SUM_Q + d];
    }
    if (state->steps_done % length < length - 1)
        return;
    if (dmc_interacts(&settings->gas))
        improve_alpha(&settings->gas, round, state->next.alpha);
    *round = (dmc_moments){0};
}

/* E_T = E_ref - log(walkers / target) / T. E_ref is a mean that forgets the start of the run. */
static void steer(const dmc_settings *settings, dmc_state *state, const dmc_record *record) {
    dmc_step *next = &state->next;
    double branched = fmax(0, (double)(state->steps_done - dmc_first_branching(settings)));
    double recovery_time = fmax(0.5 / fmax(1, settings->gas.lambda), 2 * next->timestep);
    double share = 4 / (branched + 4);
    next->reference_energy += share * (record->energy - next->reference_energy);
    if (!settings->gas.plain)
        next->acceptance += share * (record->acceptance - next->acceptance);
    next->trial_energy = next->reference_energy -
                         log((double)record->walkers / (double)settings->walkers) / recovery_time;
}

/* Repulsion swells the cloud, so the shells follow it until sampling starts. */
static void fit_shells(const dmc_gas *gas, dmc_step *next, const double *sums, double walkers) {
    double squares = fmax(sums[DMC_SUM_Q + DMC_ACROSS] / 2, sums[DMC_SUM_Q + DMC_ALONG]);
    double variance = squares / (walkers * (double)gas->particles);
    next->density_radius = density_radius(fmax(variance, dmc_slowest_time(gas) / 2));
}

/* The mixed estimator. Without a trial function it would be the mean potential, which misses the
 * hard cores, so there the energy comes from the growth of the weights. */
static dmc_record measure(const dmc_gas *gas, const dmc_step *step, const double *sums,
                          double walkers) {
    dmc_record record = {.weight = walkers + sums[DMC_SUM_GROWTH],
                         .trial_energy = step->branching ? step->trial_energy : NAN,
                         .acceptance = gas->plain ? NAN : sums[DMC_SUM_ACCEPTED] / walkers};
    if (gas->plain)
        record.energy = step->trial_energy - log1p(sums[DMC_SUM_GROWTH] / walkers) / step->timestep;
    else
        record.energy = step->reference_energy + sums[DMC_SUM_ENERGY] / record.weight;
    return record;
}

dmc_record dmc_advance(const dmc_settings *settings, dmc_state *state, const double *sums,
                       int64_t before, int64_t after) {
    const dmc_gas *gas = &settings->gas;
    dmc_record record = measure(gas, &state->next, sums, (double)before);
    record.walkers = after;
    dmc_phase phase = dmc_phase_of(settings, state->steps_done);
    if (phase == DMC_TUNING)
        tune(settings, state, sums, (double)before);
    if (phase < DMC_WARMUP)
        keep_moving(state, record.acceptance);
    if (phase != DMC_SAMPLING && !gas->plain && dmc_interacts(gas))
        fit_shells(gas, &state->next, sums, (double)before);
    for (int shell = 0; shell <= DMC_SHELLS; shell++)
        state->density[shell] += sums[DMC_SUM_DENSITY + shell];
    steer(settings, state, &record);
    state->steps_done++;
    state->walker_steps += before;
    plan_phase(settings, state);
    return record;
}
