/* The histogram of the particles' distances from the centre. */
#include "batch.h"
#include "triples.h"

SIMD_INLINE void load_particle(const dmc_gas *gas, const float *walkers, int64_t i, int count,
                               vfloat r[DMC_ROW]) {
    if (dmc_is_single(gas)) {
        vfloat flat[3];
        load_triples(walkers, count, flat);
        split_triples(flat, r);
    } else {
        vec_load_rows(walkers + i * dmc_particle_floats(gas), dmc_walker_floats(gas), count, r);
    }
}

/* The ideal gas's wave function, scaled to be near 1 for a typical plain walker. */
SIMD_INLINE vfloat ideal_wave_function(const dmc_gas *gas, const float *walkers, int count) {
    vfloat exponent = vec_all(0), r[DMC_ROW];
    for (int64_t i = 0; i < gas->particles; i++) {
        load_particle(gas, walkers, i, count, r);
        exponent += 3.0F - (r[0] * r[0] + r[1] * r[1] + (float)gas->lambda * r[2] * r[2]);
    }
    return vec_exp2(vec_clamp(exponent, -160, 160) * (float)(M_LOG2E / 2));
}

/* Plain walkers follow the wave function, not its square, so a weight supplies the other factor. */
SIMD_INLINE void sample_batch(const dmc_gas *gas, float shells_per_length, const float *walkers,
                              int count, double *shells) {
    vfloat weight = gas->plain ? ideal_wave_function(gas, walkers, count) : vec_all(1), r[DMC_ROW];
    for (int64_t i = 0; i < gas->particles; i++) {
        load_particle(gas, walkers, i, count, r);
        vfloat place = vec_min(shells_per_length * vec_sqrt(vec_dot(r, r)), vec_all(DMC_SHELLS));
        vint shell = __builtin_convertvector(place, vint);
        UNROLLED for (int lane = 0; lane < LANES; lane++) {
            if (lane < count)
                shells[shell[lane]] += weight[lane];
        }
    }
}

void SIMD_NAME(dmc_sample_density)(const dmc_gas *gas, const dmc_step *step, const float *walkers,
                                   int64_t count, double *sums) {
    float scale = (float)(DMC_SHELLS / step->density_radius);
    int64_t floats = dmc_walker_floats(gas), k = 0;
    for (; k + LANES <= count; k += LANES)
        sample_batch(gas, scale, walkers + floats * k, LANES, sums + DMC_SUM_DENSITY);
    if (k < count)
        sample_batch(gas, scale, walkers + floats * k, (int)(count - k), sums + DMC_SUM_DENSITY);
}
