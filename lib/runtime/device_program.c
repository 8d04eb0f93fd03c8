#include "lib/runtime/device_program.h"

#include "lib/base/signals.h"
#include "lib/runtime/environment.h"

#include <stdlib.h>
#include <string.h>

static const char *const prelude[] = {
#include "lib/runtime/prelude.cl.h"
};

static int build_failure(const fnc_device *device, cl_program program) {
    size_t size = 0;
    clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, 0, NULL, &size);
    char *log = calloc(size + 1, 1);
    if (log)
        clGetProgramBuildInfo(program, device->id, CL_PROGRAM_BUILD_LOG, size, log, NULL);
    fnc_fail("the program did not build: %s", log ? log : "");
    free(log);
    return FNC_ERROR_SYSTEM;
}

static int build_for(fnc_device *device, int number, const char *source, const char *options) {
    enum { LINES = sizeof prelude / sizeof *prelude };
    cl_context context;
    starpu_opencl_get_context(number, &context);
    starpu_opencl_get_device(number, &device->id);
    starpu_opencl_get_queue(number, &device->queue);
    cl_device_fp_config doubles = 0;
    clGetDeviceInfo(device->id, CL_DEVICE_DOUBLE_FP_CONFIG, sizeof doubles, &doubles, NULL);
    if (doubles == 0)
        return fail(FNC_ERROR_SYSTEM, "it has no double precision");

    const char *texts[LINES + 1];
    memcpy(texts, prelude, sizeof prelude);
    texts[LINES] = source;
    cl_int result;
    cl_program program = clCreateProgramWithSource(context, LINES + 1, texts, NULL, &result);
    TRY(device_check(result, "take the program"));
    if (clBuildProgram(program, 1, &device->id, options, NULL, NULL) == CL_SUCCESS) {
        device->program = program;
        return FNC_OK;
    }
    int status = build_failure(device, program);
    clReleaseProgram(program);
    return status;
}

static int build_everywhere(fnc_opencl_program *program, const char *source, const char *options) {
    saved_error first = {0};
    for (int number = 0; number < (int)starpu_opencl_worker_get_count(); number++) {
        int worker = starpu_worker_get_by_type(STARPU_OPENCL_WORKER, number);
        int id = starpu_worker_get_devid(worker);
        if (build_for(&program->devices[id], id, source, options) == FNC_OK) {
            program->device_mask |= 1U << id;
            continue;
        }
        char name[128];
        starpu_worker_get_name(worker, name, sizeof name);
        error_save(&first, fail(FNC_ERROR_SYSTEM, "%s on rank %d is left out: %s", name,
                                program->runtime->world.rank, fnc_error_message()));
    }
    return error_raise(&first);
}

static void release(runtime_dependent *dependent) {
    fnc_opencl_program *program = (fnc_opencl_program *)dependent;
    runtime_forget(program->runtime, dependent);
    for (fnc_device *device = program->devices; device < program->devices + STARPU_MAXOPENCLDEVS;
         device++) {
        named_kernel *kernels = (named_kernel *)device->kernels.bytes;
        for (size_t i = 0; i < device->kernels.size / sizeof *kernels; i++) {
            clReleaseKernel(kernels[i].kernel);
            free(kernels[i].name);
        }
        free(kernels);
        for (int slot = 0; slot < SLOTS; slot++)
            device_buffer_free(&device->scratch[slot]);
        if (device->program)
            clReleaseProgram(device->program);
    }
    free(program);
}

static void set_registered(const fnc_runtime *runtime, bool registered) {
    for (runtime_dependent *each = runtime->dependents; each; each = each->next)
        if (each->set_registered)
            each->set_registered(each, registered);
}

/* Collective. StarPU cannot gain workers while it runs, so the first program restarts it. */
static int bring_in_devices(fnc_runtime *runtime, saved_error *left_out) {
    worker_team *team = &runtime->team;
    if (team->uses_devices)
        return FNC_OK;
    error_save(left_out,
               world_agree(&runtime->world, devices_claim(&team->devices, runtime->world.rank)));
    if (!world_max(&runtime->world, team->devices.share))
        return FNC_OK;
    if (runtime->open_sweeps > 0)
        return fail(FNC_ERROR_ARGUMENT, "build the first OpenCL program while no sweep is open");
    set_registered(runtime, false);
    workers_stop(team, &runtime->world);
    team->uses_devices = true;
    environment_scheduler(team->scheduler, sizeof team->scheduler, team->devices.share);
    TRY(workers_start(team, &runtime->world));
    set_registered(runtime, true);
    return FNC_OK;
}

int fnc_opencl_build(fnc_runtime *runtime, const char *source, const char *options,
                     fnc_opencl_program **result) {
    TRY(runtime_begin_call(runtime, __func__));
    const world *ranks = &runtime->world;
    fnc_opencl_program *program = calloc(1, sizeof *program);
    int status =
        world_agree(ranks, !source || !result
                               ? fail(FNC_ERROR_ARGUMENT, "%s needs a source and a place", __func__)
                           : program ? FNC_OK
                                     : out_of_memory());
    if (status == FNC_OK)
        status = bring_in_devices(runtime, &program->left_out);
    if (status != FNC_OK) {
        free(program);
        return status;
    }
    program->runtime = runtime;
    program->dependent = (runtime_dependent){NULL, release, NULL};
    runtime_remember(runtime, &program->dependent);
    /* A driver's compiler may install signal handlers of its own. */
    signal_actions actions = signals_save();
    status = build_everywhere(program, source, options);
    signals_restore(&actions);
    error_save(&program->left_out, world_agree(ranks, status));
    program->all_devices = world_sum(ranks, __builtin_popcount(program->device_mask));
    *result = program;
    return FNC_OK;
}

int64_t fnc_opencl_devices(const fnc_opencl_program *program) {
    return program ? program->all_devices : 0;
}

const char *fnc_opencl_left_out(const fnc_opencl_program *program) {
    return program && program->left_out.status ? program->left_out.message : NULL;
}

int variant_check(const fnc_opencl_program *program, bool thread_safe) {
    if (!program)
        return fail(FNC_ERROR_ARGUMENT, "an OpenCL variant needs a program from fnc_opencl_build");
    if (!thread_safe)
        return fail(FNC_ERROR_ARGUMENT,
                    "an OpenCL variant runs on another thread: set thread_safe");
    return FNC_OK;
}

fnc_device *current_device(fnc_opencl_program *program) {
    return &program->devices[starpu_worker_get_devid(starpu_worker_get_id())];
}
