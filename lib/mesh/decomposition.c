/* Making, checking and freeing a decomposition. */
#include "lib/base/options.h"
#include "lib/mesh/grid.h"
#include "lib/mesh/host.h"
#include "lib/mesh/overlap.h"
#include "lib/mesh/solution.h"
#include "lib/mesh/subdomain.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_SUBDOMAINS = 1 << 24 };

/* A time step has several solves of unlike cost, and a subdomain is heavy to move: its
 * workspace must be rebuilt too, which the cost of a move does not show. */
static const balance_policy reluctantly = {
    .shortest_window = 0.03, .least_gain = 0.04, .waits_for_loss = true};

static int64_t listed_points(const fnc_layout *layout, int64_t neighbour, int direction) {
    const neighbour_link *link = layout_link(layout, neighbour);
    return link ? link->lists[direction].points : 0;
}

static int compare_with_neighbour(const fnc_subdomain *subdomain, int64_t neighbour) {
    int64_t index = subdomain->unit.index;
    fnc_layout theirs;
    int status = decomposition_describe(subdomain->decomposition, neighbour, &theirs);
    for (int direction = SENT; direction <= RECEIVED && status == FNC_OK; direction++) {
        int64_t ours = listed_points(&subdomain->layout, neighbour, direction);
        int64_t other = listed_points(&theirs, index, !direction);
        if (ours != other)
            status = fail(FNC_ERROR_ARGUMENT,
                          "subdomain %" PRId64 " %s %" PRId64 " points %s subdomain %" PRId64
                          ", which lists %" PRId64,
                          index, direction == SENT ? "sends" : "receives", ours,
                          direction == SENT ? "to" : "from", neighbour, other);
    }
    layout_free(&theirs);
    return status;
}

static int find_mismatch(const fnc_decomposition *decomposition) {
    for (int64_t index = 0; index < decomposition->count; index++) {
        const fnc_subdomain *subdomain = decomposition->subdomains[index];
        for (int64_t i = 0; subdomain && i < subdomain->layout.link_count; i++)
            TRY(compare_with_neighbour(subdomain, subdomain->layout.links[i].neighbour));
    }
    return FNC_OK;
}

static int64_t list_digest(int64_t sender, int64_t receiver, int64_t points) {
    const int64_t facts[] = {sender, receiver, points};
    return points ? (int64_t)(fnc_fingerprint(facts, sizeof facts, 0) >> 28) : 0;
}

/* Every list is named by both its ends, so the digests cancel unless some do not match. */
static int check_lists(fnc_decomposition *decomposition) {
    const world *ranks = &decomposition->runtime->world;
    int64_t balance = 0, last_point = -1;
    bool lacks_indices = false;
    for (int64_t index = 0; index < decomposition->count; index++) {
        if (!decomposition->subdomains[index])
            continue;
        const fnc_layout *layout = &decomposition->subdomains[index]->layout;
        for (const neighbour_link *link = layout->links; link < layout->links + layout->link_count;
             link++)
            balance += list_digest(index, link->neighbour, link->lists[SENT].points) -
                       list_digest(link->neighbour, index, link->lists[RECEIVED].points);
        const run_list *global = &layout->owned_globally;
        lacks_indices |= global->points != layout->owned.points;
        for (const point_run *run = global->runs; run < global->runs + global->length; run++)
            if (run->first + run->count - 1 > last_point)
                last_point = run->first + run->count - 1;
    }
    decomposition->points = world_max(ranks, last_point) + 1;
    decomposition->lacks_global_indices = world_max(ranks, lacks_indices);
    if (world_sum(ranks, balance) == 0)
        return FNC_OK;
    TRY(world_agree(ranks, find_mismatch(decomposition)));
    return fail(FNC_ERROR_ARGUMENT, "describe gives different lists on different ranks");
}

static int add_own_subdomains(fnc_decomposition *decomposition) {
    decomposition->subdomains = calloc(decomposition->count, sizeof(fnc_subdomain *));
    decomposition->own = calloc(decomposition->count, sizeof(work_unit *));
    if (!decomposition->subdomains || !decomposition->own)
        return out_of_memory();
    for (int64_t index = 0; index < decomposition->count; index++)
        if (roster_is_mine(&decomposition->roster, index))
            TRY(subdomain_add(decomposition, index));
    return FNC_OK;
}

static int build(fnc_decomposition *decomposition) {
    fnc_runtime *runtime = decomposition->runtime;
    const world *ranks = &runtime->world;
    TRY(world_check_same(ranks, fnc_fingerprint(&decomposition->grid, sizeof(fnc_grid), 0),
                         "grids"));
    TRY(world_check_same(ranks, decomposition->count, "numbers of subdomains"));
    TRY(roster_create(&decomposition->roster, runtime, decomposition->count,
                      decomposition->options.thread_safe, reluctantly));
    TRY(world_agree(ranks, add_own_subdomains(decomposition)));
    TRY(check_lists(decomposition));
    return world_agree(ranks, overlap_plan_make(decomposition));
}

static void take_down(runtime_dependent *dependent) {
    fnc_decomposition *decomposition = (fnc_decomposition *)dependent;
    runtime_forget(decomposition->runtime, dependent);
    decomposition->runtime->decompositions--;
    for (int64_t index = 0; decomposition->subdomains && index < decomposition->count; index++)
        if (decomposition->subdomains[index])
            subdomain_remove(decomposition, index);
    while (decomposition->solutions)
        solution_free(decomposition->solutions);
    for (int worker = 0; worker < MOST_WORKERS; worker++) {
        free(decomposition->scratch[worker].memory);
        sums_free(&decomposition->scratch[worker].sums);
    }
    workers_set_awake(&decomposition->runtime->team, false);
    roster_destroy(&decomposition->roster);
    free(decomposition->variants.bytes);
    free(decomposition->plan.parts);
    free(decomposition->subdomains);
    free(decomposition->own);
    free(decomposition);
}

static void set_registered(runtime_dependent *dependent, bool registered) {
    fnc_decomposition *decomposition = (fnc_decomposition *)dependent;
    for (fnc_solution *each = decomposition->solutions; each; each = each->next)
        overlap_release(each);
    for (int64_t index = 0; index < decomposition->count; index++)
        if (decomposition->subdomains[index])
            subdomain_set_registered(decomposition->subdomains[index], registered);
}

/* With no `describe`, the decomposition is of the grid. */
static int read_arguments(fnc_decomposition *decomposition, const fnc_grid *given_grid,
                          const fnc_decomposition_options *options) {
    TRY(OPTIONS_READ(fnc_decomposition_options, &decomposition->options, options, NEVER_SMALLER));
    if (!decomposition->describe) {
        fnc_grid *grid = &decomposition->grid;
        if (!given_grid)
            return fail(FNC_ERROR_ARGUMENT, "a decomposition needs a grid or a describe function");
        TRY(grid_resolve(grid, given_grid));
        grid->size = sizeof *grid;
        decomposition->describe = grid_describe;
        decomposition->describe_user = grid;
        decomposition->count = grid->parts[0] * grid->parts[1] * grid->parts[2];
    }
    if (decomposition->count < 1 || decomposition->count > MOST_SUBDOMAINS)
        return fail(FNC_ERROR_ARGUMENT, "there must be from 1 to %d subdomains", MOST_SUBDOMAINS);
    return FNC_OK;
}

static int decompose(fnc_runtime *runtime, const fnc_grid *grid, int64_t count,
                     fnc_describe_fn *describe, void *user,
                     const fnc_decomposition_options *options, fnc_decomposition **result) {
    uint64_t serial = runtime->objects_made++;
    fnc_decomposition *decomposition = calloc(1, sizeof *decomposition);
    int status = decomposition ? FNC_OK : out_of_memory();
    if (decomposition) {
        *decomposition = (fnc_decomposition){.dependent = {NULL, take_down, set_registered},
                                             .runtime = runtime,
                                             .serial = serial,
                                             .methods[ON_CPU] = &host_methods,
                                             .count = count,
                                             .describe = describe,
                                             .describe_user = user};
        runtime_remember(runtime, &decomposition->dependent);
        runtime->decompositions++;
        status = result ? read_arguments(decomposition, grid, options)
                        : fail(FNC_ERROR_ARGUMENT, "there is no place for the decomposition");
    }
    status = runtime_meet(runtime, "fnc_decompose", status, 0, NULL);
    if (status == FNC_OK)
        status = build(decomposition);
    if (status != FNC_OK && decomposition)
        take_down(&decomposition->dependent);
    if (result)
        *result = status == FNC_OK ? decomposition : NULL;
    return status;
}

int fnc_decompose(fnc_runtime *runtime, int64_t subdomains, fnc_describe_fn *describe, void *user,
                  const fnc_decomposition_options *options, fnc_decomposition **decomposition) {
    TRY(runtime_check_caller(runtime, __func__));
    return decompose(runtime, NULL, subdomains, describe, user, options, decomposition);
}

int fnc_decompose_grid(fnc_runtime *runtime, const fnc_grid *grid,
                       const fnc_decomposition_options *options,
                       fnc_decomposition **decomposition) {
    TRY(runtime_check_caller(runtime, __func__));
    return decompose(runtime, grid, 0, NULL, NULL, options, decomposition);
}

int fnc_decomposition_destroy(fnc_decomposition **decomposition) {
    if (!decomposition || !*decomposition)
        return FNC_OK;
    TRY(runtime_check_caller((*decomposition)->runtime, __func__));
    if ((*decomposition)->iterating)
        return fail(FNC_ERROR_ARGUMENT, "the decomposition is in use by Schwarz iterations");
    take_down(&(*decomposition)->dependent);
    *decomposition = NULL;
    return FNC_OK;
}

int64_t fnc_decomposition_subdomains(const fnc_decomposition *decomposition) {
    return decomposition ? decomposition->count : 0;
}

int64_t fnc_decomposition_points(const fnc_decomposition *decomposition) {
    return decomposition ? decomposition->points : 0;
}

const fnc_grid *fnc_decomposition_grid(const fnc_decomposition *decomposition) {
    return decomposition && decomposition->grid.size ? &decomposition->grid : NULL;
}
