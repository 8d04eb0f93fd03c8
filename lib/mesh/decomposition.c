/* Making, checking and freeing a decomposition. */
#include "lib/base/options.h"
#include "lib/mesh/graph.h"
#include "lib/mesh/grid.h"
#include "lib/mesh/host.h"
#include "lib/mesh/lists.h"
#include "lib/mesh/overlap.h"
#include "lib/mesh/solution.h"
#include "lib/mesh/subdomain.h"

#include <stdlib.h>

enum { MOST_SUBDOMAINS = 1 << 24 };

/* A time step has several solves of unlike cost, and a subdomain is heavy to move: its
 * workspace must be rebuilt too, which the cost of a move does not show. */
static const balance_policy reluctantly = {
    .shortest_window = 0.03, .least_gain = 0.04, .waits_for_loss = true};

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
    TRY(lists_check(decomposition));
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
    graph_free(decomposition->graph);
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
            return fail(FNC_ERROR_ARGUMENT,
                        "a decomposition needs a grid, a graph or a describe function");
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
                                             .describe_user = user,
                                             .graph = describe == graph_describe ? user : NULL};
        runtime_remember(runtime, &decomposition->dependent);
        runtime->decompositions++;
        status = result ? read_arguments(decomposition, grid, options)
                        : fail(FNC_ERROR_ARGUMENT, "there is no place for the decomposition");
    }
    if (!decomposition && describe == graph_describe)
        graph_free(user);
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

int fnc_decompose_graph(fnc_runtime *runtime, const fnc_graph *graph,
                        const fnc_decomposition_options *options,
                        fnc_decomposition **decomposition) {
    if (decomposition)
        *decomposition = NULL;
    TRY(runtime_begin_call(runtime, __func__));
    graph_parts *parts;
    TRY(graph_cut(&runtime->world, graph, &parts));
    return decompose(runtime, NULL, parts->count, graph_describe, parts, options, decomposition);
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
