#include "lib/mesh/overlap.h"

#include "lib/mesh/visit.h"

#include <stdlib.h>

typedef struct listed_edge {
    int rank, direction;
    int64_t sender, receiver;
    neighbour_link *link;
} listed_edge;

/* Two ranks agree on this order. Within one rank, a list's two ends fall together. */
static int in_buffer_order(const void *first, const void *second, void *own_rank) {
    const listed_edge *a = first, *b = second;
    bool is_local = a->rank == *(int *)own_rank;
    const int64_t keys[][2] = {{a->rank, b->rank},
                               {is_local ? 0 : a->direction, is_local ? 0 : b->direction},
                               {a->sender, b->sender},
                               {a->receiver, b->receiver},
                               {a->direction, b->direction}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

/* Counts the lists that are not empty, and writes them to `edges` unless it is NULL. */
static int64_t list_edges(const fnc_decomposition *decomposition, listed_edge *edges) {
    int64_t count = 0;
    for (int64_t index = 0; index < decomposition->count; index++) {
        const fnc_subdomain *subdomain = decomposition->subdomains[index];
        for (int64_t i = 0; subdomain && i < 2 * subdomain->layout.link_count; i++) {
            neighbour_link *link = &subdomain->layout.links[i / 2];
            int direction = (int)(i % 2);
            if (link->lists[direction].points > 0 && edges)
                edges[count] = (listed_edge){decomposition->roster.owner[link->neighbour],
                                             direction, direction == SENT ? index : link->neighbour,
                                             direction == SENT ? link->neighbour : index, link};
            count += link->lists[direction].points > 0;
        }
    }
    return count;
}

static void place_edges(overlap_plan *plan, const listed_edge *edges, int64_t count, int own_rank) {
    for (const listed_edge *edge = edges; edge < edges + count; edge++) {
        int64_t points = edge->link->lists[edge->direction].points;
        bool sending = edge->direction == SENT;
        edge->link->offsets[edge->direction] = plan->points;
        if (edge->rank != own_rank) {
            if (edge == edges || edge[-1].rank != edge->rank ||
                edge[-1].direction != edge->direction)
                plan->parts[plan->part_count++] =
                    (overlap_part){edge->rank, sending, plan->points, 0};
            plan->parts[plan->part_count - 1].points += points;
        }
        /* A local receiver, which comes next, reads where the sender wrote. */
        if (edge->rank != own_rank || !sending)
            plan->points += points;
    }
}

int overlap_plan_make(fnc_decomposition *decomposition) {
    for (fnc_solution *each = decomposition->solutions; each; each = each->next)
        overlap_release(each);
    int rank = decomposition->runtime->world.rank;
    int64_t count = list_edges(decomposition, NULL);
    listed_edge *edges = calloc(count + 1, sizeof *edges);
    free(decomposition->plan.parts);
    decomposition->plan = (overlap_plan){.parts = calloc(count + 1, sizeof(overlap_part))};
    int status = edges && decomposition->plan.parts ? FNC_OK : out_of_memory();
    if (status == FNC_OK) {
        list_edges(decomposition, edges);
        qsort_r(edges, count, sizeof *edges, in_buffer_order, &rank);
        place_edges(&decomposition->plan, edges, count, rank);
    }
    free(edges);
    return status;
}

static int register_parts(fnc_solution *solution) {
    const overlap_plan *plan = &solution->decomposition->plan;
    size_t point_size = solution->fields * sizeof(double);
    solution->overlap = calloc(plan->points + 1, point_size);
    solution->transfers = calloc(plan->part_count + 1, sizeof *solution->transfers);
    if (!solution->overlap || !solution->transfers)
        return out_of_memory();
    for (const overlap_part *part = plan->parts; part < plan->parts + plan->part_count; part++) {
        if (part->points * point_size > TRANSFER_MOST_BYTES)
            return fail(FNC_ERROR_ARGUMENT, "two ranks would exchange over 1 GiB of overlap");
        solution->transfers[solution->transfer_count++] =
            (transfer){transfer_register(solution->overlap + part->first * solution->fields,
                                         part->points * point_size),
                       part->rank, part->sending};
    }
    return FNC_OK;
}

int overlap_prepare(fnc_solution *solution) {
    if (solution->overlap)
        return FNC_OK;
    int status = world_agree(&solution->decomposition->runtime->world, register_parts(solution));
    if (status != FNC_OK)
        overlap_release(solution);
    return status;
}

void overlap_release(fnc_solution *solution) {
    while (solution->transfer_count > 0)
        starpu_data_unregister(solution->transfers[--solution->transfer_count].handle);
    free(solution->transfers);
    free(solution->overlap);
    solution->transfers = NULL;
    solution->overlap = NULL;
}

void overlap_pack(void *solution, fnc_subdomain *subdomain) {
    unit_check(&subdomain->unit, methods_for(subdomain)->copy_edges(subdomain, solution, SENT));
}

void overlap_unpack(void *solution, fnc_subdomain *subdomain) {
    unit_check(&subdomain->unit, methods_for(subdomain)->copy_edges(subdomain, solution, RECEIVED));
}

void overlap_carry(fnc_solution *solution) {
    transfer_all(&solution->decomposition->runtime->world, solution->transfers,
                 solution->transfer_count);
}

int overlap_exchange(fnc_solution *solution) {
    fnc_decomposition *decomposition = solution->decomposition;
    TRY(overlap_prepare(solution));
    int status = decomposition_run(decomposition, subdomain_visit_codelets,
                                   &(subdomain_job){.before = overlap_pack, .context = solution});
    /* The neighbours wait for this even if we have failed. */
    overlap_carry(solution);
    if (status == FNC_OK)
        status = decomposition_run(decomposition, subdomain_visit_codelets,
                                   &(subdomain_job){.before = overlap_unpack, .context = solution});
    return world_agree(&decomposition->runtime->world, status);
}
