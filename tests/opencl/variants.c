/* All three patterns with OpenCL variants, for devices.py. Prints a digest of each result, and
 * the tasks on each kind of worker. An argument is added to the kernels' source. */
#include "tests/schwarz/chain.h"

#include <funcentric_opencl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CALLS = 300, SEED = 3, BLOCKS = 6, FOUNDERS = 50, STEPS = 12 };

static const char *const kernels[] = {
#include "tests/opencl/variants.cl.h"
};

static fnc_runtime *runtime;
static fnc_opencl_program *program;
static uint64_t digest;

/* Leaves a device time to start, and a reason to be chosen. */
static void dawdle(void) {
    usleep(1000);
}

static int list_squares(void *user, fnc_inputs *inputs) {
    (void)user;
    for (int64_t i = 0; i < CALLS; i++)
        fnc_inputs_add(inputs, &(int64_t){i * i}, sizeof i);
    return 0;
}

static int blend(void *user, fnc_call *call) {
    (void)user;
    dawdle();
    uint64_t output =
        *(const int64_t *)fnc_call_input(call, NULL) + fnc_random_bits(fnc_call_random(call));
    output += (uint64_t)(1e6 * fnc_random_uniform(fnc_call_random(call)));
    return fnc_call_set_output(call, &output, sizeof output);
}

static int blend_on_device(void *user, fnc_device *device, int64_t first, int64_t count,
                           cl_mem inputs, cl_mem outputs) {
    (void)user;
    return fnc_device_launch(device, "blend", count,
                             (fnc_kernel_argument[]){FNC_ARGUMENT(first),
                                                     FNC_ARGUMENT(count),
                                                     FNC_ARGUMENT(inputs),
                                                     FNC_ARGUMENT(outputs),
                                                     {0}});
}

static int digest_outputs(void *user, const fnc_outputs *outputs) {
    (void)user;
    for (int64_t i = 0; i < CALLS; i++)
        digest = fnc_fingerprint(fnc_outputs_get(outputs, i, NULL), sizeof digest, digest);
    return 0;
}

static int sweep(void) {
    fnc_opencl_func variant = {sizeof variant, program, sizeof(uint64_t), blend_on_device};
    fnc_sweep_options options = {
        .size = sizeof options, .seed = SEED, .thread_safe = 1, .opencl = &variant};
    return fnc_solve_problem(runtime, list_squares, blend, digest_outputs, NULL, &options);
}

static int found(void *user, void *walkers, int64_t block, int64_t blocks, fnc_random *random) {
    (void)user, (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, FOUNDERS + block);
}

static int live(void *user, void *walkers, fnc_step *step) {
    (void)user;
    dawdle();
    fnc_walker_array *array = walkers;
    uint64_t *names = array->walkers, key = fnc_random_bits(fnc_step_random(step));
    for (int64_t i = 0; i < array->count; i++) {
        fnc_random random;
        fnc_random_init(&random, key, i, names[i]);
        names[i] = fnc_random_bits(&random) >> 40;
        array->markers[i] = 0.5 * (double)(names[i] % 5);
    }
    return 0;
}

static int live_on_device(void *user, fnc_device *device, fnc_step *step, int64_t count,
                          cl_mem walkers, cl_mem markers) {
    (void)user;
    uint64_t key = fnc_random_bits(fnc_step_random(step));
    return fnc_device_launch(device, "live", count,
                             (fnc_kernel_argument[]){FNC_ARGUMENT(count),
                                                     FNC_ARGUMENT(key),
                                                     FNC_ARGUMENT(walkers),
                                                     FNC_ARGUMENT(markers),
                                                     {0}});
}

static int sample(void *user, void *walkers, double *sums) {
    (void)user;
    const fnc_walker_array *array = walkers;
    for (int64_t i = 0; i < array->count; i++)
        *sums += (double)((i + 1) * ((uint64_t *)array->walkers)[i]);
    return 0;
}

static int sample_on_device(void *user, fnc_device *device, int64_t count, cl_mem walkers,
                            double *sums) {
    fnc_walker_array copy = {count, calloc(count + 1, sizeof(uint64_t)), NULL};
    int status = fnc_device_read(device, walkers, copy.walkers, count * sizeof(uint64_t)) ||
                 sample(user, &copy, sums);
    free(copy.walkers);
    return status;
}

static int observe(void *user, fnc_census *census) {
    (void)user;
    digest = fnc_fingerprint(census->observables, sizeof(double), digest + census->new_size);
    return 0;
}

static int population(void) {
    fnc_walker_methods methods = {.size = sizeof methods,
                                  .observables = 1,
                                  .walker_size = sizeof(uint64_t),
                                  .move = live,
                                  .sample_observables = sample};
    fnc_opencl_walkers variant = {sizeof variant, program, live_on_device, sample_on_device};
    fnc_population_options options = {.size = sizeof options,
                                      .blocks = BLOCKS,
                                      .thread_safe = 1,
                                      .observe = observe,
                                      .opencl = &variant};
    return fnc_time_integration(runtime, found, NULL, NULL, &methods, STEPS, NULL, &options);
}

static int solve(void *user, fnc_subdomain *subdomain) {
    dawdle();
    return solve_chain(user, subdomain);
}

static int solve_on_device(void *user, fnc_device *device, fnc_subdomain *subdomain) {
    int64_t last = fnc_subdomain_points(subdomain) - 1, first = 0, second = 0;
    cl_mem values = fnc_opencl_field(subdomain, *(fnc_solution **)user, 0, &first);
    fnc_opencl_field(subdomain, *(fnc_solution **)user, 1, &second);
    int64_t stride = second - first;
    return fnc_device_launch(device, "solve_chain", last,
                             (fnc_kernel_argument[]){FNC_ARGUMENT(last),
                                                     FNC_ARGUMENT(stride),
                                                     FNC_ARGUMENT(first),
                                                     FNC_ARGUMENT(values),
                                                     {0}});
}

static int schwarz(void) {
    fnc_decomposition *decomposition;
    fnc_decomposition_options options = {.size = sizeof options, .thread_safe = 1};
    fnc_solution *u, *later;
    double values[POINTS] = {0};
    if (fnc_decompose(runtime, PARTS, describe_chain, NULL, &options, &decomposition) ||
        fnc_opencl_add_variant(decomposition, program, solve, solve_on_device) ||
        fnc_solution_create(decomposition, FIELDS, &u) ||
        fnc_additive_schwarz_iterations(solve, NULL, NULL, 5, 0, u, NULL, &u, NULL) ||
        fnc_solution_create(decomposition, 3, &later) ||
        fnc_additive_schwarz_iterations(solve, NULL, NULL, 1000, 1e-2, u, NULL, &u, NULL) ||
        fnc_gather(u, 1, values))
        return 1;
    /* Sums are taken in another order on a device, so they agree only to rounding. */
    const fnc_schwarz_report *report = fnc_solution_report(u);
    float rounded[] = {(float)report->change, (float)report->norm, (float)report->iterations};
    digest = fnc_fingerprint(values, sizeof values, fnc_fingerprint(rounded, sizeof rounded, 0));
    return fnc_decomposition_destroy(&decomposition);
}

static int show(const char *name, int (*pattern)(void)) {
    int64_t cpus_before, devices_before, cpus, devices;
    digest = 0;
    if (fnc_count_tasks(runtime, &cpus_before, &devices_before) || pattern() ||
        fnc_count_tasks(runtime, &cpus, &devices))
        return 1;
    if (fnc_rank(runtime) == 0)
        printf("%s=%016" PRIx64 "\n%s_tasks=%" PRId64 " %" PRId64 "\n", name, digest, name,
               cpus - cpus_before, devices - devices_before);
    return 0;
}

int main(int argc, char **argv) {
    char source[4096] = "";
    for (size_t i = 0, used = 0; i <= sizeof kernels / sizeof *kernels; i++)
        used += snprintf(source + used, sizeof source - used, "%s",
                         i < sizeof kernels / sizeof *kernels ? kernels[i]
                         : argc > 1                           ? argv[1]
                                                              : "");
    if (fnc_start(&runtime, NULL) || fnc_opencl_build(runtime, source, NULL, &program) ||
        show("sweep", sweep) || show("population", population) || show("schwarz", schwarz))
        printf("error=%s\n", fnc_error_message());
    else if (fnc_rank(runtime) == 0)
        printf("devices=%d\nscheduler=%s\nleft_out=%s\n", (int)fnc_opencl_devices(program),
               fnc_scheduler(runtime),
               fnc_opencl_left_out(program) ? fnc_opencl_left_out(program) : "");
    return fnc_stop(&runtime);
}
