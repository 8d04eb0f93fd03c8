#include "lib/sweep/device.h"

#include "lib/base/guard.h"
#include "lib/base/options.h"
#include "lib/runtime/device_program.h"

#include <stdlib.h>
#include <string.h>

GUARDED_5(call_variant, fnc_device *, int64_t, int64_t, cl_mem, cl_mem)

static int run_variant(const evaluation_batch *batch, char *outputs) {
    const evaluation_problem *problem = batch->problem;
    const fnc_opencl_func *variant = problem->variant;
    const records *listed = &problem->inputs.listed;
    fnc_device *device = current_device(variant->program);
    device_buffer *in = &device->scratch[SLOT_LISTS], *out = &device->scratch[SLOT_VALUES];
    size_t stride = records_stride(listed->common_size);
    TRY(device_reserve(in, batch->count * stride));
    TRY(device_reserve(out, batch->count * variant->output_size));
    if (stride > 0)
        TRY(fnc_device_write(device, in->memory, listed->bytes + batch->first * stride,
                             batch->count * stride));
    TRY(call_variant(variant->func, problem->user, device, batch->first, batch->count,
                     stride > 0 ? in->memory : NULL, out->memory));
    return fnc_device_read(device, out->memory, outputs, batch->count * variant->output_size);
}

/* A failure cannot be laid to one input, so it ends the sweep even with keep_going. */
static void evaluate_on_device(evaluation_batch *batch) {
    size_t size = ((const fnc_opencl_func *)batch->problem->variant)->output_size;
    char *outputs = calloc(batch->count, size);
    error_clear();
    batch->out_of_memory = !outputs;
    if (outputs && !atomic_load(&batch->problem->stopping) &&
        !(batch->failure = run_variant(batch, outputs)))
        for (int64_t i = 0; i < batch->count && !batch->out_of_memory; i++) {
            void *room = records_append(&batch->outputs, size, 0);
            if (room)
                memcpy(room, outputs + i * size, size);
            batch->out_of_memory = !room;
        }
    free(outputs);
}

int sweep_use_variant(evaluation_problem *problem, const fnc_sweep_options *options) {
    if (!options->opencl)
        return FNC_OK;
    fnc_opencl_func *variant = problem->variant = malloc(sizeof *variant);
    TRY(variant ? OPTIONS_READ(fnc_opencl_func, variant, options->opencl, NEVER_SMALLER)
                : out_of_memory());
    TRY(variant_check(variant->program, options->thread_safe && !options->isolated));
    if (!variant->func || variant->output_size < 1 || problem->inputs.listed.entries)
        return fail(FNC_ERROR_ARGUMENT,
                    "a sweep's OpenCL variant needs func, an output size, and inputs of one size");
    problem->devices = variant->program->device_mask;
    problem->evaluate_on_device = evaluate_on_device;
    return FNC_OK;
}
