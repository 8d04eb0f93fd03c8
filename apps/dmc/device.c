/* Hands the kernels of model/moves.cl to the library. */
#include "device.h"

#ifdef HAVE_OPENCL

#include "apps/common/device_program.h"
#include "parallel.h"

#include <funcentric_opencl.h>
#include <stdlib.h>
#include <string.h>

static const char *const source_lines[] = {
#include "apps/dmc/model/moves.cl.h"
};

_Static_assert(DMC_SUM_DENSITY == 9, "move_guided writes this many terms");

/* The arguments with which both kernels begin. */
typedef struct device_move {
    int64_t count, particles;
    uint64_t key;
    cl_mem walkers, copies, markers, terms;
    float timestep, diameter, lambda;
} device_move;

#define MOVE_ARGUMENTS(move)                                                                       \
    FNC_ARGUMENT((move).count), FNC_ARGUMENT((move).particles), FNC_ARGUMENT((move).key),          \
        FNC_ARGUMENT((move).walkers), FNC_ARGUMENT((move).copies), FNC_ARGUMENT((move).markers),   \
        FNC_ARGUMENT((move).terms), FNC_ARGUMENT((move).timestep), FNC_ARGUMENT((move).diameter),  \
        FNC_ARGUMENT((move).lambda)

static int launch_plain(fnc_device *device, const dmc_gas *gas, const dmc_step *step,
                        device_move move) {
    int64_t stride = dmc_particle_floats(gas);
    float trial_energy = (float)step->trial_energy;
    fnc_kernel_argument arguments[] = {
        MOVE_ARGUMENTS(move), FNC_ARGUMENT(stride), FNC_ARGUMENT(trial_energy), {0}};
    return fnc_device_launch(device, "move_plain", move.count, arguments);
}

static int launch_guided(fnc_device *device, const dmc_gas *gas, const dmc_step *step,
                         device_move move) {
    float across = (float)step->alpha[DMC_ACROSS], along = (float)step->alpha[DMC_ALONG];
    dmc_weighting weighting = dmc_plan_weighting(gas, step);
    fnc_kernel_argument arguments[] = {MOVE_ARGUMENTS(move),
                                       FNC_ARGUMENT(across),
                                       FNC_ARGUMENT(along),
                                       FNC_ARGUMENT(weighting.offset),
                                       FNC_ARGUMENT(weighting.cutoff),
                                       FNC_ARGUMENT(weighting.steering),
                                       FNC_ARGUMENT(weighting.effective_timestep),
                                       {0}};
    return fnc_device_launch(device, "move_guided", move.count, arguments);
}

/* A copy on the host, for the caller to free even after a failure. */
static int read_floats(fnc_device *device, cl_mem buffer, int64_t count, float **floats) {
    *floats = calloc(count + 1, sizeof **floats);
    if (*floats)
        return fnc_device_read(device, buffer, *floats, count * sizeof **floats);
    fnc_fail("out of memory for a device's results");
    return FNC_ERROR_MEMORY;
}

static int add_terms(fnc_device *device, cl_mem buffer, int64_t count, int64_t width,
                     double *sums) {
    float *terms;
    int status = read_floats(device, buffer, count * width, &terms);
    for (int64_t k = 0; !status && k < count; k++)
        for (int64_t sum = 0; sum < width; sum++)
            sums[sum] += terms[k * width + sum];
    free(terms);
    return status;
}

static int move_on_device(void *user, fnc_device *device, fnc_step *step, int64_t count,
                          cl_mem walkers, cl_mem markers) {
    const dmc_series *series = user;
    const dmc_gas *gas = &series->settings->gas;
    int64_t width = gas->plain ? 1 : DMC_SUM_DENSITY;
    device_move move = {
        .count = count,
        .particles = gas->particles,
        .key = fnc_random_bits(fnc_step_random(step)),
        .walkers = walkers,
        .copies = fnc_device_scratch(device, 0, count * dmc_walker_floats(gas) * sizeof(float)),
        .markers = markers,
        .terms = fnc_device_scratch(device, 1, count * width * sizeof(float)),
        .timestep = (float)series->state.next.timestep,
        .diameter = (float)gas->diameter,
        .lambda = (float)gas->lambda};
    if (!move.copies || !move.terms)
        return FNC_ERROR_MEMORY;
    int status =
        (gas->plain ? launch_plain : launch_guided)(device, gas, &series->state.next, move);
    return status ? status
                  : add_terms(device, move.terms, count, width, fnc_step_observables(step));
}

/* Few steps take the density, so the host does it. */
static int sample_from_device(void *user, fnc_device *device, int64_t count, cl_mem walkers,
                              double *sums) {
    const dmc_series *series = user;
    const dmc_gas *gas = &series->settings->gas;
    if (!series->state.next.sampling_density)
        return 0;
    float *copy;
    int status = read_floats(device, walkers, count * dmc_walker_floats(gas), &copy);
    if (!status)
        dmc_sample_density(gas, &series->state.next, copy, count, sums);
    free(copy);
    return status;
}

int dmc_build_variant(run_context *run, const fnc_opencl_walkers **result) {
    static fnc_opencl_walkers variant = {
        .size = sizeof variant, .move = move_on_device, .sample_observables = sample_from_device};
    *result = NULL;
    int status = device_program_build(run->runtime, source_lines,
                                      sizeof source_lines / sizeof *source_lines, &variant.program);
    if (status || !variant.program)
        return status;
    if (fnc_opencl_left_out(variant.program))
        run_warn(run, "%s", fnc_opencl_left_out(variant.program));
    if (fnc_opencl_devices(variant.program) > 0)
        *result = &variant;
    return 0;
}

#else

int dmc_build_variant(run_context *run, const fnc_opencl_walkers **result) {
    (void)run;
    *result = NULL;
    return 0;
}

#endif
