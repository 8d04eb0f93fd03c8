#include "walkers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#ifdef HAVE_AVX2
#define KERNEL(gas, name) ((gas)->kernel == SIMD_AVX2 ? name##_avx2 : name##_portable)
#else
#define KERNEL(gas, name) name##_portable
#endif

/* With a margin, because the trial function vanishes at contact. */
static bool touches_earlier(const dmc_gas *gas, const float *walker, const float *particle) {
    float closest = (float)(1.1 * gas->diameter);
    int64_t stride = dmc_particle_floats(gas);
    for (const float *other = walker; closest > 0 && other < particle; other += stride) {
        float x = particle[0] - other[0], y = particle[1] - other[1], z = particle[2] - other[2];
        if (x * x + y * y + z * z <= closest * closest)
            return true;
    }
    return false;
}

/* Draws each particle from the ideal gas's density, widened whenever it proves too crowded. */
static bool place_one(const dmc_gas *gas, float *walker, double widest, fnc_random *random) {
    enum { TRIES = 20 };
    double widening = 1, flattening = 1 / sqrt(gas->lambda);
    for (int64_t i = 0; i < gas->particles; i++) {
        float *particle = walker + i * dmc_particle_floats(gas);
        int tries = 0;
        do {
            if (++tries % TRIES == 0 && (widening *= 1.05) > widest)
                return false;
            for (int axis = 0; axis < 3; axis++)
                particle[axis] = (float)(widening * (axis == 2 ? flattening : 1) * M_SQRT1_2 *
                                         fnc_random_normal(random));
        } while (touches_earlier(gas, walker, particle));
    }
    return true;
}

int dmc_check_room(const dmc_gas *gas) {
    float *walker = calloc(dmc_walker_floats(gas), sizeof *walker);
    if (!walker)
        return fnc_fail("out of memory for a walker");
    fnc_random random;
    fnc_random_init(&random, 0, 0, 0); /* the verdict must not depend on the seed */
    bool fits = place_one(gas, walker, 3, &random);
    free(walker);
    return fits ? 0
                : fnc_fail("%" PRId64 " spheres of diameter %g cannot be placed in the trap; lower "
                           "--scattering-length or --particles",
                           gas->particles, gas->diameter);
}

int dmc_place(const dmc_gas *gas, float *walkers, int64_t count, fnc_random *random) {
    for (int64_t k = 0; k < count; k++)
        place_one(gas, walkers + k * dmc_walker_floats(gas), INFINITY, random);
    if (gas->plain || !dmc_interacts(gas))
        return 0;
    return KERNEL(gas, dmc_start_guided)(gas, walkers, count);
}

dmc_weighting dmc_plan_weighting(const dmc_gas *gas, const dmc_step *step) {
    double n = (double)gas->particles;
    double zero_point = n * (step->alpha[DMC_ACROSS] + step->alpha[DMC_ALONG] / 2);
    return (dmc_weighting){
        .offset = (float)(zero_point - step->reference_energy),
        .cutoff = (float)sqrt(n * fmax(1, gas->lambda) / step->timestep),
        .steering = (float)(step->timestep * (step->trial_energy - step->reference_energy)),
        .effective_timestep = (float)(step->timestep * step->acceptance)};
}

int dmc_move(const dmc_gas *gas, const dmc_step *step, float *walkers, double *markers,
             int64_t count, fnc_random *random, double *sums) {
    dmc_move_fn *move = gas->plain ? KERNEL(gas, dmc_move_plain) : KERNEL(gas, dmc_move_guided);
    if (dmc_is_single(gas))
        move = KERNEL(gas, dmc_move_single);
    return move(gas, step, walkers, markers, count, random, sums);
}

void dmc_sample_density(const dmc_gas *gas, const dmc_step *step, const float *walkers,
                        int64_t count, double *sums) {
    KERNEL(gas, dmc_sample_density)(gas, step, walkers, count, sums);
}
