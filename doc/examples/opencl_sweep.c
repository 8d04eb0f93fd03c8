/* Estimates pi by throwing darts, on CPUs and OpenCL devices at once. Both draw from the same
 * random streams and count whole hits, so the answer does not depend on where a call runs.
 * With no GPU, STARPU_OPENCL_ON_CPUS=1 makes a device of a CPU driver such as PoCL. */
#include <funcentric_opencl.h>
#include <stdio.h>

enum { CALLS = 4000, DARTS = 2000, SEED = 1 };

static const char source[] =
    "kernel void throw_darts(long first, long count, long darts, ulong seed, global long *hits) {\n"
    "    long call = get_global_id(0);\n"
    "    if (call >= count)\n"
    "        return;\n"
    "    fnc_random random = fnc_call_random(seed, first + call);\n"
    "    hits[call] = 0;\n"
    "    for (long dart = 0; dart < darts; dart++) {\n"
    "        ulong bits = fnc_random_bits(&random), x = bits >> 33, y = bits & 0x7fffffff;\n"
    "        hits[call] += x * x + y * y < 1UL << 62;\n"
    "    }\n"
    "}\n";

static int initialize(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, CALLS);
}

static int func(void *user, fnc_call *call) {
    (void)user;
    int64_t hits = 0;
    for (int dart = 0; dart < DARTS; dart++) {
        uint64_t bits = fnc_random_bits(fnc_call_random(call)), x = bits >> 33,
                 y = bits & 0x7fffffff;
        hits += x * x + y * y < (uint64_t)1 << 62;
    }
    return fnc_call_set_output(call, &hits, sizeof hits);
}

static int func_on_device(void *user, fnc_device *device, int64_t first, int64_t count,
                          cl_mem inputs, cl_mem outputs) {
    (void)user, (void)inputs;
    int64_t darts = DARTS, seed = SEED;
    fnc_kernel_argument arguments[] = {FNC_ARGUMENT(first),   FNC_ARGUMENT(count),
                                       FNC_ARGUMENT(darts),   FNC_ARGUMENT(seed),
                                       FNC_ARGUMENT(outputs), {0}};
    return fnc_device_launch(device, "throw_darts", count, arguments);
}

static int finalize(void *user, const fnc_outputs *outputs) {
    (void)user;
    int64_t hits = 0;
    for (int64_t i = 0; i < CALLS; i++)
        hits += *(const int64_t *)fnc_outputs_get(outputs, i, NULL);
    printf("pi is about %.7f\n", 4.0 * (double)hits / CALLS / DARTS);
    return 0;
}

int main(void) {
    fnc_runtime *runtime;
    fnc_opencl_func variant = {
        .size = sizeof variant, .output_size = sizeof(int64_t), .func = func_on_device};
    fnc_sweep_options options = {
        .size = sizeof options, .seed = SEED, .thread_safe = 1, .opencl = &variant};
    int status = fnc_start(&runtime, NULL);
    if (status == FNC_OK)
        status = fnc_opencl_build(runtime, source, NULL, &variant.program);
    if (fnc_rank(runtime) == 0 && fnc_opencl_left_out(variant.program))
        fprintf(stderr, "%s\n", fnc_opencl_left_out(variant.program));
    if (status == FNC_OK)
        status = fnc_solve_problem(runtime, initialize, func, finalize, NULL, &options);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
