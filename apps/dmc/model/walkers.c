#include "walkers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#ifdef HAVE_AVX2
#define KERNEL(gas, name) ((gas)->kernel == SIMD_AVX2 ? name##_avx2 : name##_portable)
#else
#define KERNEL(gas, name) name##_portable
#endif

static int64_t particle_floats(const dmc_gas *gas) {
    return dmc_walker_floats(gas) / gas->particles;
}

/* With a margin, because the trial function vanishes at contact. */
static bool touches_earlier(const dmc_gas *gas, const float *walker, const float *particle) {
    float closest = (float)(1.1 * gas->diameter);
    int64_t stride = particle_floats(gas);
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
        float *particle = walker + i * particle_floats(gas);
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

int dmc_move(const dmc_gas *gas, const dmc_step *step, float *walkers, double *markers,
             int64_t count, fnc_random *random, double *sums) {
    dmc_move_fn *move = gas->plain ? KERNEL(gas, dmc_move_plain) : KERNEL(gas, dmc_move_guided);
    return move(gas, step, walkers, markers, count, random, sums);
}

/* The ideal gas's wave function, scaled to be near 1 for a typical plain walker. */
static float ideal_wave_function(const dmc_gas *gas, const float *walker) {
    float exponent = 0, lambda = (float)gas->lambda;
    for (const float *r = walker; r < walker + dmc_walker_floats(gas); r += DMC_ROW)
        exponent += 3 - (r[0] * r[0] + r[1] * r[1] + lambda * r[2] * r[2]);
    return expf(exponent < 160 ? exponent / 2 : 80);
}

/* Plain walkers follow the wave function, not its square, so a weight supplies the other factor. */
void dmc_sample_density(const dmc_gas *gas, const dmc_step *step, const float *walkers,
                        int64_t count, double *sums) {
    float shells_per_length = (float)(DMC_SHELLS / step->density_radius);
    int64_t floats = dmc_walker_floats(gas), stride = particle_floats(gas);
    for (const float *walker = walkers; walker < walkers + count * floats; walker += floats) {
        double weight = gas->plain ? ideal_wave_function(gas, walker) : 1;
        for (const float *r = walker; r < walker + floats; r += stride) {
            float shell = shells_per_length * sqrtf(r[0] * r[0] + r[1] * r[1] + r[2] * r[2]);
            sums[DMC_SUM_DENSITY + (shell < DMC_SHELLS ? (int)shell : DMC_SHELLS)] += weight;
        }
    }
}
