/* fnc_do_timestep, and what a step can be asked. */
#include "lib/population/timestep.h"

#include "lib/base/error.h"
#include "lib/base/guard.h"
#include "lib/population/array.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

GUARDED_2(call_move, void *, fnc_step *)
GUARDED_3(call_get_marker, void *, int64_t, double *)
GUARDED_3(call_append, void *, int64_t, int64_t)
GUARDED_2(call_delete_walker, void *, int64_t)
GUARDED_2(call_sample_observables, void *, double *)

#define CALL(block, method, ...)                                                                   \
    TRY(unit_called(&(block)->unit, #method,                                                       \
                    call_##method((block)->model->methods.method, (block)->model->user,            \
                                  (block)->walkers, __VA_ARGS__)))

int block_reserve_branchings(walker_block *block) {
    if (block->count < block->branching_capacity)
        return FNC_OK;
    free(block->branchings);
    block->branching_capacity = block->count + block->count / 4 + 1;
    if ((block->branchings = malloc(block->branching_capacity * sizeof *block->branchings)))
        return FNC_OK;
    block->branching_capacity = 0;
    return unit_fault(&block->unit, FNC_ERROR_MEMORY, "out of memory");
}

static int grown_past_the_cap(walker_block *block) {
    return unit_fault(&block->unit, FNC_ERROR_NUMERICAL, PAST_THE_CAP, block->model->max_walkers);
}

static int round_marker(walker_block *block, int64_t walker, double marker, int64_t *whole) {
    if (!(marker >= 0))
        return unit_fault(&block->unit, FNC_ERROR_NUMERICAL,
                          "the marker of walker %" PRId64 " is %s", walker,
                          marker < 0 ? "negative" : "NaN");
    if (marker >= (double)block->model->max_walkers + 1 || marker > 0x1p53)
        return grown_past_the_cap(block);
    *whole = (int64_t)marker;
    if (marker > (double)*whole)
        *whole += fnc_random_uniform(&block->random) < marker - (double)*whole;
    return FNC_OK;
}

/* The first walker from this one on whose marker is not 1, or `count`. With short time steps nearly
 * all are 1, and memcmp passes over those many at a time. */
static int64_t skip_ones(const double *markers, int64_t walker, int64_t count) {
    static const double ones[] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
    const int64_t run = sizeof ones / sizeof *ones;
    // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): 1 has a single representation
    while (walker + run <= count && memcmp(markers + walker, ones, sizeof ones) == 0)
        walker += run;
    while (walker < count && markers[walker] == 1)
        walker++;
    return walker;
}

/* Lists the walkers that die or multiply. All markers are read before anything changes. */
static int read_markers(walker_block *block, int64_t *listed) {
    /* The ready-made table needs no call for each walker. */
    double *markers = array_markers(&block->model->methods, block->walkers);
    for (int64_t walker = 0; walker < block->count; walker++) {
        if (markers && (walker = skip_ones(markers, walker, block->count)) == block->count)
            break;
        double marker = 1;
        if (markers)
            marker = markers[walker];
        else
            CALL(block, get_marker, walker, &marker);
        if (marker == 1)
            continue;
        if (markers)
            markers[walker] = 1;
        branching *next = &block->branchings[*listed];
        *next = (branching){walker, 1};
        TRY(round_marker(block, walker, marker, &next->marker));
        *listed += next->marker != 1;
    }
    return FNC_OK;
}

/* Refuses growth before it takes the memory. What this rank has is at most the whole. */
static int check_growth(walker_block *block, int64_t new_count) {
    int64_t more = new_count - block->counted_as_branched;
    block->counted_as_branched = new_count;
    int64_t branched = atomic_fetch_add(&block->model->branched, more) + more;
    return branched > block->model->max_walkers ? grown_past_the_cap(block) : FNC_OK;
}

int block_branch(walker_block *block) {
    TRY(block_count(block));
    TRY(block_reserve_branchings(block));
    int64_t listed = 0, new_count = block->count;
    TRY(read_markers(block, &listed));
    const branching *list = block->branchings;
    for (int64_t i = 0; i < listed; i++)
        new_count += list[i].marker - 1;
    TRY(check_growth(block, new_count));
    return block_apply_branchings(block, listed, new_count);
}

int block_apply_branchings(walker_block *block, int64_t listed, int64_t new_count) {
    const branching *list = block->branchings;
    for (int64_t i = 0; i < listed; i++)
        if (list[i].marker > 1)
            CALL(block, append, list[i].walker, list[i].marker - 1);
    /* From the end, so that the numbers of those still to go stay right. */
    for (int64_t i = listed - 1; i >= 0; i--)
        if (list[i].marker == 0)
            CALL(block, delete_walker, list[i].walker);
    return block_expect(block, new_count, "append or delete_walker");
}

bool block_has_markers(const walker_block *block) {
    const double *markers = array_markers(&block->model->methods, block->walkers);
    return markers && skip_ones(markers, 0, block->count) < block->count;
}

int fnc_do_timestep(void *user, void *walkers, fnc_step *step) {
    const fnc_walker_methods *methods = &step->model->methods;
    bool branches = !step->model->weighted;
    if (user != step->model->user || walkers != step->walkers)
        return fnc_fail("fnc_do_timestep takes the arguments that do_timestep was given");
    if (!methods->move || (branches && !methods->get_marker) || !methods->append ||
        !methods->delete_walker)
        return fnc_fail("fnc_do_timestep needs move, get_marker, append and delete_walker");
    CALL(step, move, step);
    if (branches)
        TRY(block_branch(step));
    if (methods->sample_observables)
        CALL(step, sample_observables, step->observables.values);
    return FNC_OK;
}

int64_t fnc_step_index(const fnc_step *step) {
    return step->model->step;
}

int64_t fnc_step_block(const fnc_step *step) {
    return step->unit.index;
}

fnc_random *fnc_step_random(fnc_step *step) {
    return &step->random;
}

double *fnc_step_observables(fnc_step *step) {
    return step->observables.values;
}

double *fnc_step_log_weights(fnc_step *step) {
    return step->weights.are_factors ? step->weights.current : NULL;
}

const double *fnc_step_weights(const fnc_step *step) {
    return step->weights.are_factors ? NULL : step->weights.current;
}
