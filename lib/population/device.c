#include "lib/population/device.h"

#include "lib/base/guard.h"
#include "lib/base/options.h"
#include "lib/population/array.h"
#include "lib/population/timestep.h"
#include "lib/runtime/device_program.h"

#include <stdlib.h>
#include <string.h>

GUARDED_5(call_move, fnc_device *, fnc_step *, int64_t, cl_mem, cl_mem)
GUARDED_4(call_sample, fnc_device *, int64_t, cl_mem, double *)

static int copy_block(work_unit *unit, device_copy *copy, bool to_device) {
    const walker_block *block = (walker_block *)unit;
    const fnc_opencl_walkers *variant = block->model->variant;
    fnc_walker_array *array = block->walkers;
    size_t size = array->count * block->model->methods.walker_size;
    fnc_device *device = current_device(variant->program);
    if (!to_device)
        return fnc_device_read(device, copy->values.memory, array->walkers, size);
    TRY(device_reserve(&copy->values, size));
    return fnc_device_write(device, copy->values.memory, array->walkers, size);
}

static int move(walker_block *block, fnc_device *device, double *markers) {
    const fnc_opencl_walkers *variant = block->model->variant;
    device_buffer *buffer = &device->scratch[SLOT_VALUES];
    size_t size = block->count * sizeof *markers;
    TRY(device_reserve(buffer, size));
    TRY(fnc_device_write(device, buffer->memory, markers, size));
    TRY(unit_called(&block->unit, "move",
                    call_move(variant->move, block->model->user, device, block, block->count,
                              block->unit.on_device->values.memory, buffer->memory)));
    return fnc_device_read(device, buffer->memory, markers, size);
}

static int rearrange(walker_block *block, fnc_device *device, const fnc_walker_array *sources) {
    device_copy *copy = block->unit.on_device;
    device_buffer *list = &device->scratch[SLOT_LISTS];
    int64_t count = sources->count, size = block->model->methods.walker_size;
    TRY(device_reserve(list, count * sizeof(int64_t)));
    TRY(device_reserve(&copy->other, count * size));
    TRY(fnc_device_write(device, list->memory, sources->walkers, count * sizeof(int64_t)));
    TRY(fnc_device_launch(device, "fnc_branch", count,
                          (fnc_kernel_argument[]){FNC_ARGUMENT(count),
                                                  FNC_ARGUMENT(size),
                                                  FNC_ARGUMENT(list->memory),
                                                  FNC_ARGUMENT(copy->values.memory),
                                                  FNC_ARGUMENT(copy->other.memory),
                                                  {0}}));
    *copy = (device_copy){.values = copy->other, .other = copy->values};
    return FNC_OK;
}

/* The host branches stand-ins, each holding its walker's number, by the usual rules. */
static int move_and_branch(walker_block *block, fnc_device *device, fnc_walker_array *stand_ins) {
    fnc_walker_array *array = block->walkers;
    TRY(fnc_walker_array_resize(stand_ins, block->count));
    for (int64_t i = 0; i < block->count; i++)
        ((int64_t *)stand_ins->walkers)[i] = i;
    TRY(move(block, device, stand_ins->markers));
    block->walkers = stand_ins;
    int status = block_branch(block);
    block->walkers = array;
    TRY(status);
    TRY(fnc_walker_array_resize(array, stand_ins->count));
    return rearrange(block, device, stand_ins);
}

static int step_on_device(walker_block *block) {
    const population_model *model = block->model;
    const fnc_opencl_walkers *variant = model->variant;
    fnc_device *device = current_device(variant->program);
    void *stand_ins;
    TRY(array_create(sizeof(int64_t), &stand_ins));
    int status = move_and_branch(block, device, stand_ins);
    model->methods.destroy(NULL, stand_ins);
    TRY(status);
    if (variant->sample_observables)
        TRY(unit_called(&block->unit, "sample_observables",
                        call_sample(variant->sample_observables, model->user, device, block->count,
                                    block->unit.on_device->values.memory,
                                    block->observables.values)));
    return device_check(clFinish(device->queue), "finish a step");
}

int population_use_variant(population_model *model, const fnc_population_options *options) {
    if (!options->opencl)
        return FNC_OK;
    fnc_opencl_walkers *variant = model->variant = malloc(sizeof *variant);
    TRY(variant ? OPTIONS_READ(fnc_opencl_walkers, variant, options->opencl, NEVER_SMALLER)
                : out_of_memory());
    TRY(variant_check(variant->program, options->thread_safe));
    if (!array_supplies_all(&model->methods) || !variant->move ||
        !variant->sample_observables != !model->methods.sample_observables)
        return fail(FNC_ERROR_ARGUMENT,
                    "a population's OpenCL variant needs the ready-made walkers, "
                    "move, and sample_observables if the CPU has it");
    model->devices = variant->program->device_mask;
    model->step_on_device = step_on_device;
    model->copy = copy_block;
    return FNC_OK;
}
