/* Checkpoints for the user's own loop over a decomposition's fields. */
#include "lib/checkpoint/snapshot.h"
#include "lib/mesh/solution.h"
#include "lib/runtime/stop.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct fnc_time_loop {
    fnc_decomposition *decomposition;
    checkpoint store;
    snapshot state;
    size_t further_bytes;
    int64_t saved_steps, fields, count;
    fnc_solution *solutions[];
};

static bool has_memory(const fnc_time_loop *loop) {
    bool has = false;
    for (int64_t i = 0; i < loop->count; i++)
        has |= loop->solutions[i]->memory.amplification || loop->solutions[i]->memory.basis_vectors;
    return has;
}

/* Overlaps are saved too, so that the state comes back exactly as it was. */
static int copy_fields(void *context, const parcel_route *route, fnc_slice *parcel) {
    const fnc_time_loop *loop = context;
    const fnc_subdomain *subdomain = loop->decomposition->subdomains[route->from_unit];
    for (int64_t i = 0; i < loop->count; i++)
        for (int64_t field = 0; field < loop->solutions[i]->fields; field++)
            TRY(fnc_slice_write(parcel, field_of(loop->solutions[i], subdomain, field),
                                subdomain->layout.points * sizeof(double)));
    for (int64_t i = 0; i < loop->count && has_memory(loop); i++) {
        const fnc_slice *coarse = &loop->solutions[i]->coarse_parts[route->from_unit];
        TRY(fnc_slice_write(parcel, &loop->solutions[i]->memory, sizeof(solution_memory)));
        TRY(fnc_slice_write(parcel, &(uint64_t){coarse->size}, sizeof(uint64_t)));
        TRY(fnc_slice_write(parcel, coarse->bytes, coarse->size));
    }
    format_swap_words(parcel->bytes, parcel->size / sizeof(double));
    return FNC_OK;
}

static void read_words(slice_reader *rest, void *place, size_t size) {
    slice_read(rest, place, size);
    format_swap_words(place, size / sizeof(double));
}

static int restore_memory(slice_reader *rest, fnc_solution *solution, int64_t index) {
    fnc_slice *coarse = &solution->coarse_parts[index];
    uint64_t size = 0;
    read_words(rest, &solution->memory, sizeof solution->memory);
    read_words(rest, &size, sizeof size);
    const void *bytes = slice_skip(rest, size);
    slice_free(coarse);
    TRY(bytes ? fnc_slice_write(coarse, bytes, size) : FNC_OK);
    format_swap_words(coarse->bytes, coarse->size / sizeof(double));
    return FNC_OK;
}

static int restore_fields(void *context, const parcel_route *route, const void *parcel,
                          size_t size) {
    const fnc_time_loop *loop = context;
    const fnc_subdomain *subdomain = loop->decomposition->subdomains[route->to_unit];
    slice_reader rest = {parcel, size};
    for (int64_t i = 0; i < loop->count; i++)
        for (int64_t field = 0; field < loop->solutions[i]->fields; field++)
            read_words(&rest, field_of(loop->solutions[i], subdomain, field),
                       subdomain->layout.points * sizeof(double));
    for (int64_t i = 0; i < loop->count && rest.left > 0; i++)
        TRY(restore_memory(&rest, loop->solutions[i], route->to_unit));
    return rest.next && rest.left == 0 ? FNC_OK : checkpoint_damaged(&loop->store);
}

/* Collective. A rank with no subdomain has read nothing. What was learnt before the loop opened, as
 * in a solve for the first state, gives way to what was saved. */
static void share_memory(fnc_time_loop *loop) {
    const fnc_decomposition *decomposition = loop->decomposition;
    for (int64_t i = 0; i < loop->count; i++) {
        fnc_solution *solution = loop->solutions[i];
        world_broadcast(&decomposition->runtime->world, &solution->memory, sizeof solution->memory,
                        decomposition->roster.owner[0]);
        solution_drop_coarse_matrix(solution);
    }
}

static uint64_t add_word(uint64_t hash, int64_t word) {
    format_swap_words(&word, 1);
    return fnc_fingerprint(&word, sizeof word, hash);
}

static uint64_t add_runs(uint64_t hash, const run_list *list) {
    hash = add_word(hash, list->length);
    for (int64_t i = 0; i < list->length; i++)
        hash = add_word(add_word(hash, list->runs[i].first), list->runs[i].count);
    return hash;
}

/* Collective. A sum, so that it does not depend on which rank has which subdomain. */
static int64_t index_list_digest(const fnc_decomposition *decomposition) {
    int64_t sum = 0;
    for (int64_t index = 0; index < decomposition->count; index++) {
        if (!decomposition->subdomains[index])
            continue;
        const fnc_layout *layout = &decomposition->subdomains[index]->layout;
        uint64_t hash =
            add_runs(add_word(add_word(0, index), layout->points), &layout->owned_globally);
        for (int64_t i = 0; i < layout->link_count; i++) {
            const neighbour_link *link = &layout->links[i];
            hash = add_runs(add_runs(add_word(hash, link->neighbour), &link->lists[SENT]),
                            &link->lists[RECEIVED]);
        }
        sum += (int64_t)(hash >> 26);
    }
    return world_sum(&decomposition->runtime->world, sum);
}

static void describe(const fnc_time_loop *loop, char *text, size_t size) {
    const fnc_decomposition *decomposition = loop->decomposition;
    const fnc_grid *grid = fnc_decomposition_grid(decomposition);
    int used =
        snprintf(text, size, "pattern=time loop\nfields=%" PRId64 "\nsubdomains=%" PRId64 "\n",
                 loop->fields, decomposition->count);
    if (!grid) {
        snprintf(text + used, size - used, "index lists=%" PRIx64 "\n",
                 index_list_digest(decomposition));
        return;
    }
    used += snprintf(text + used, size - used, "overlap=%" PRId64 "\n", grid->overlap);
    for (int axis = 0; axis < 3; axis++)
        used += snprintf(text + used, size - used, "%c=%" PRId64 " points in %" PRId64 " parts%s\n",
                         "xyz"[axis], grid -> points[axis], grid -> parts[axis],
                         grid -> periodic[axis] ? ", periodic" : "");
}

static int take_solutions(fnc_time_loop *loop, fnc_solution *const *solutions) {
    for (int64_t i = 0; i < loop->count; i++) {
        if (!solutions[i] || solutions[i]->decomposition != loop->decomposition)
            return fail(FNC_ERROR_ARGUMENT, "a time loop's solutions must share a decomposition");
        loop->solutions[i] = solutions[i];
        loop->fields += solutions[i]->fields;
    }
    return FNC_OK;
}

static int fetch(fnc_time_loop *loop) {
    return world_agree(&loop->decomposition->runtime->world,
                       decomposition_fetch(loop->decomposition));
}

static double state_bytes(const fnc_time_loop *loop) {
    double fields = 0;
    for (int64_t i = 0; i < loop->count; i++)
        fields += solution_copies(loop->solutions[i]);
    return (double)loop->decomposition->held_points * fields * sizeof(double) +
           (double)loop->further_bytes;
}

static int load(fnc_time_loop *loop, const char *folder, const fnc_checkpoint_options *options) {
    char pattern[512];
    describe(loop, pattern, sizeof pattern);
    TRY(checkpoint_open(&loop->store, loop->decomposition->runtime, folder, options, pattern));
    checkpoint_expect_size(&loop->store, state_bytes(loop));
    TRY(fetch(loop));
    TRY(snapshot_load(&loop->store, &loop->state));
    share_memory(loop);
    file_unmap(&loop->store.earlier);
    loop->saved_steps = loop->state.counters[0];
    return FNC_OK;
}

int fnc_time_loop_open(fnc_solution *const *solutions, int64_t count, const char *folder,
                       void *user, const fnc_checkpoint_options *options, fnc_time_loop **result,
                       int64_t *steps) {
    if (!result || !steps)
        return fail(FNC_ERROR_ARGUMENT, "%s needs places for the loop and its steps", __func__);
    *result = NULL;
    TRY(solution_check(solutions && count > 0 ? solutions[0] : NULL, __func__));
    fnc_decomposition *decomposition = solutions[0]->decomposition;
    fnc_time_loop *loop = calloc(1, sizeof *loop + count * sizeof(fnc_solution *));
    if (loop) {
        loop->decomposition = decomposition;
        loop->count = count;
        loop->state = (snapshot){.user = user,
                                 .units = decomposition->count,
                                 .owners = decomposition->roster.owner,
                                 .handlers = {copy_fields, restore_fields, loop}};
    }
    int status = decomposition_meet(decomposition, solutions[0]->serial, __func__,
                                    loop ? take_solutions(loop, solutions) : out_of_memory(), count,
                                    "solutions");
    if (status == FNC_OK)
        status = load(loop, folder, options);
    if (status != FNC_OK)
        return fnc_time_loop_close(&loop, status);
    *result = loop;
    *steps = loop->saved_steps;
    return FNC_OK;
}

static int save(fnc_time_loop *loop) {
    loop->saved_steps = loop->state.counters[0];
    TRY(fetch(loop));
    return snapshot_save(&loop->store, &loop->state);
}

int fnc_time_loop_step(fnc_time_loop *loop) {
    if (!loop)
        return decomposition_check(NULL, __func__);
    TRY(decomposition_check(loop->decomposition, __func__));
    TRY(runtime_begin_call(loop->decomposition->runtime, __func__));
    int64_t steps = ++loop->state.counters[0];
    int64_t request =
        world_max(&loop->decomposition->runtime->world, snapshot_request(&loop->store));
    if (request != 0)
        TRY(save(loop));
    return request & REQUEST_STOP ? stop_heed(steps, 0, "steps", loop->store.path) : FNC_OK;
}

void fnc_time_loop_expect_bytes(fnc_time_loop *loop, size_t bytes) {
    if (loop)
        loop->further_bytes = bytes;
}

static int save_at_the_end(fnc_time_loop *loop) {
    fnc_decomposition *decomposition = loop->decomposition;
    TRY(decomposition_check(decomposition, "fnc_time_loop_close"));
    bool wanted = loop->state.counters[0] > loop->saved_steps &&
                  checkpoint_is_worth_saving(&loop->store, state_bytes(loop));
    return world_max(&decomposition->runtime->world, wanted) ? save(loop) : FNC_OK;
}

int fnc_time_loop_close(fnc_time_loop **loop, int status) {
    if (!loop || !*loop)
        return status;
    /* The caller's status may be this rank's alone. */
    if ((*loop)->store.runtime)
        status = meeting_end(&(*loop)->store.runtime->meetings, MEETING_LOOP_END, __func__, status);
    if (status == FNC_OK)
        status = save_at_the_end(*loop);
    checkpoint_close(&(*loop)->store);
    free(*loop);
    *loop = NULL;
    return status;
}
