#include "settings.h"

#include <math.h>

double dmc_slowest_time(const dmc_gas *gas) {
    return 1 / fmin(1, gas->lambda);
}

/* Enough steps for `times` the slowest time at every time step, within reason. */
static int64_t steps_for(const dmc_settings *settings, double times) {
    double shortest = INFINITY;
    for (int i = 0; i < settings->timesteps.count; i++)
        shortest = fmin(shortest, settings->timesteps.values[i]);
    return llround(times * fmin(dmc_slowest_time(&settings->gas) / shortest, 1e4));
}

/* A block should outweigh the cost of its task. It should also fill its vectors, so the smallest
 * has a few walkers less than a multiple of eight and room to grow. */
static int64_t choose_blocks(const dmc_settings *settings) {
    const double fewest_walkers = 28, least_seconds = 20e-6, ample_seconds = 1e-3;
    double n = (double)settings->gas.particles, walkers = (double)settings->walkers;
    double pairs = dmc_interacts(&settings->gas) ? n * (n - 1) / 2 : 0;
    double seconds = walkers * 1e-9 * (settings->gas.plain ? 5 * n + 3 * pairs : 15 * n + pairs);
    double blocks = fmin(fmin(walkers / fewest_walkers, seconds / least_seconds),
                         fmin(fmax(64, seconds / ample_seconds), 4096));
    int64_t whole = (int64_t)fmax(1, blocks);
    return whole > 8 ? whole - whole % 2 : whole;
}

int dmc_resolve(dmc_settings *settings) {
    const dmc_gas *gas = &settings->gas;
    double crowding = fmax(1, (double)(gas->particles - 1) * gas->diameter / 10);
    if (settings->timesteps.count == 0)
        settings->timesteps =
            (dmc_timesteps){1, {fmax(0.01 / fmax(1, gas->lambda) / crowding, 1e-6)}};
    if (gas->plain && settings->tuning > 0)
        return fnc_fail("--tuning is for the trial function, and --no-importance has none");
    if (gas->plain && settings->condensate)
        return fnc_fail("--condensate needs a trial function, and --no-importance has none");
    /* By the first time step, which stays the same when others are added. */
    if (settings->condensate)
        settings->variational =
            llround(30 * fmin(dmc_slowest_time(gas) / settings->timesteps.values[0], 1e4));
    if (settings->tuning < 0)
        settings->tuning =
            gas->plain || !dmc_interacts(gas) ? 0 : steps_for(settings, DMC_TUNING_ROUNDS);
    if (settings->warmup < 0)
        settings->warmup = steps_for(settings, 5);
    if (settings->steps < 0)
        settings->steps = steps_for(settings, 100);
    if (settings->blocks < 0)
        settings->blocks = choose_blocks(settings);
    if (settings->blocks > settings->walkers)
        return fnc_fail("--blocks cannot be more than --walkers");
    return dmc_check_room(gas);
}
