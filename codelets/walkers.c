#include "codelets/walkers.h"

#include "lib/base/guard.h"

#include <endian.h>
#include <inttypes.h>
#include <string.h>

GUARDED_2(call_len, void *, int64_t *)
GUARDED_3(call_cut_slice, void *, int64_t, fnc_slice *)
GUARDED_3(call_paste_slice, void *, const void *, size_t)
GUARDED_4(call_initialize, void *, int64_t, int64_t, fnc_random *)
GUARDED_2(call_do_timestep, void *, fnc_step *)

int block_count(walker_block *block) {
    const population_model *model = block->model;
    int result = call_len(model->methods.len, model->user, block->walkers, &block->count);
    if (result == 0 && block->count < 0)
        result = fnc_fail("it gave %" PRId64, block->count);
    return unit_called(&block->unit, "len", result);
}

int block_expect(walker_block *block, int64_t count, const char *methods) {
    if (block_count(block) != 0 || block->count == count)
        return block->unit.result;
    return unit_called(
        &block->unit, methods,
        fnc_fail("the block has %" PRId64 " walkers instead of %" PRId64, block->count, count));
}

int block_reserve_weights(walker_block *block) {
    block_weights *weights = &block->weights;
    if (block->count < weights->capacity)
        return FNC_OK;
    int64_t capacity = block->count + block->count / 4 + 1;
    double *logs = realloc(weights->logs, 2 * capacity * sizeof *logs);
    if (!logs)
        return unit_fault(&block->unit, FNC_ERROR_MEMORY, "no memory for the weights");
    weights->logs = logs;
    weights->current = logs + capacity;
    weights->capacity = capacity;
    return FNC_OK;
}

/* Goes before the user's bytes, which stay aligned. Any log-weights go after them. */
typedef struct slice_header {
    _Alignas(16) uint64_t walkers; /* little-endian, since checkpoints hold it */
    int64_t unused;
} slice_header;

int block_cut(walker_block *block, int64_t keep, fnc_slice *slice) {
    const population_model *model = block->model;
    slice_header header = {.walkers = htole64(block->count - keep)};
    int result = fnc_slice_write(slice, &header, sizeof header);
    if (result == 0)
        result = call_cut_slice(model->methods.cut_slice, model->user, block->walkers, keep, slice);
    if (result == 0 && model->weighted && block->count > keep)
        fnc_slice_write(slice, block->weights.logs + keep, (block->count - keep) * sizeof(double));
    if (slice->out_of_memory)
        return unit_fault(&block->unit, FNC_ERROR_MEMORY, "no memory for a slice");
    return unit_called(&block->unit, "cut_slice", result) ? result
                                                          : block_expect(block, keep, "cut_slice");
}

int block_paste(walker_block *block, const void *slice, size_t size) {
    const population_model *model = block->model;
    slice_header header = {0};
    slice_reader rest = {slice, size};
    slice_read(&rest, &header, sizeof header);
    uint64_t added = le64toh(header.walkers), weighted = model->weighted ? added : 0;
    if (!rest.next || weighted > rest.left / sizeof(double))
        return unit_fault(&block->unit, FNC_ERROR_CHECKPOINT, "a saved block is damaged");
    size_t own_size = rest.left - weighted * sizeof(double);
    int result = call_paste_slice(model->methods.paste_slice, model->user, block->walkers,
                                  slice_skip(&rest, own_size), own_size);
    if (unit_called(&block->unit, "paste_slice", result) ||
        block_expect(block, (int64_t)(block->count + added), "paste_slice") ||
        (model->weighted && block_reserve_weights(block)))
        return block->unit.result;
    if (weighted > 0)
        slice_read(&rest, block->weights.logs + block->count - added, rest.left);
    return FNC_OK;
}

static int pack_block(work_unit *unit, fnc_slice *slice) {
    return block_cut((walker_block *)unit, 0, slice);
}

static int unpack_block(work_unit *unit, const void *bytes, size_t size) {
    return block_paste((walker_block *)unit, bytes, size);
}

static size_t block_size(const work_unit *unit) {
    const walker_block *block = (const walker_block *)unit;
    return block->count * block->model->methods.walker_size;
}

static int copy_block(work_unit *unit, device_copy *copy, bool to_device) {
    return ((walker_block *)unit)->model->copy(unit, copy, to_device);
}

const unit_packing block_packing = {pack_block, unpack_block, block_size, copy_block};

static int take_turn(work_unit *unit, void *job) {
    walker_block *block = (walker_block *)unit;
    const population_model *model = job;
    block->counted_as_branched = 0;
    if (model->in_place_of_step)
        return model->in_place_of_step(block);
    if (model->before_step && model->before_step(block))
        return unit->result;
    if (model->step == STARTING_STEP)
        unit_called(unit, "initialize",
                    call_initialize(model->initialize, model->user, block->walkers, unit->index,
                                    model->blocks, &block->random));
    else if (unit->on_device)
        unit_check(unit, model->step_on_device(block));
    else
        unit_called(unit, "do_timestep",
                    call_do_timestep(model->do_timestep, model->user, block->walkers, block));
    if (unit->result == 0 && model->after_step)
        model->after_step(block);
    if (sums_overran(&block->observables))
        unit_fault(unit, FNC_ERROR_ARGUMENT,
                   "a step added to more sums than the %" PRId64 " that `observables` counts",
                   block->observables.count);
    return unit->result ? unit->result : block_count(block);
}

static void step(void *buffers[], void *argument) {
    work_group_run(argument, buffers, take_turn);
}

static struct starpu_perfmodel walkers_model = COST_MODEL;

struct starpu_codelet walkers_codelets[] =
    CODELETS("step walkers", step, STARPU_VARIABLE_NBUFFERS, &walkers_model);
