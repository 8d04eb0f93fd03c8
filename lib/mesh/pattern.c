#include "lib/mesh/pattern.h"

#include "lib/base/error.h"

#include <inttypes.h>
#include <stdlib.h>

#ifdef HAVE_METIS
#include <metis.h>
#endif

int compare_indices(const void *first, const void *second) {
    int64_t a = *(const int64_t *)first, b = *(const int64_t *)second;
    return (a > b) - (a < b);
}

static int check_rows(const fnc_graph *graph) {
    if (graph->starts[0] != 0)
        return fail(FNC_ERROR_ARGUMENT, "the graph's first row must start at its first neighbour");
    for (int64_t point = 0; point < graph->points; point++)
        if (graph->starts[point + 1] < graph->starts[point])
            return fail(FNC_ERROR_ARGUMENT, "row %" PRId64 " of the graph ends before it starts",
                        point);
    for (int64_t i = 0; i < graph->starts[graph->points]; i++)
        if (!graph->neighbours || graph->neighbours[i] < 0 || graph->neighbours[i] >= graph->points)
            return fail(FNC_ERROR_ARGUMENT,
                        "entry %" PRId64 " of the graph's neighbours is not one of its %" PRId64
                        " points",
                        i, graph->points);
    return FNC_OK;
}

static void drop_repeats(pattern *joins) {
    int64_t kept = 0, *all = joins->neighbours;
    for (int64_t point = 0, start = 0; point < joins->points; point++) {
        int64_t end = joins->starts[point + 1], last = -1;
        qsort(all + start, end - start, sizeof *all, compare_indices);
        for (; start < end; start++)
            if (all[start] != last && all[start] != point)
                last = all[kept++] = all[start];
        joins->starts[point + 1] = kept;
    }
}

int pattern_make(pattern *joins, const fnc_graph *graph) {
    *joins = (pattern){.points = graph->points};
    TRY(check_rows(graph));
    joins->starts = calloc(graph->points + 2, sizeof(int64_t));
    joins->neighbours = calloc(2 * graph->starts[graph->points] + 1, sizeof(int64_t));
    if (!joins->starts || !joins->neighbours)
        return out_of_memory();
    /* Each row's count stands two places on, so that filling it leaves its end one place on. */
    int64_t *counts = joins->starts + 2, *next = joins->starts + 1;
    for (int64_t point = 0; point < graph->points; point++)
        for (int64_t i = graph->starts[point]; i < graph->starts[point + 1]; i++)
            counts[point]++, counts[graph->neighbours[i]]++;
    for (int64_t point = 1; point < graph->points; point++)
        counts[point] += counts[point - 1];
    for (int64_t point = 0; point < graph->points; point++)
        for (int64_t i = graph->starts[point]; i < graph->starts[point + 1]; i++) {
            joins->neighbours[next[point]++] = graph->neighbours[i];
            joins->neighbours[next[graph->neighbours[i]]++] = point;
        }
    drop_repeats(joins);
    return FNC_OK;
}

void pattern_free(pattern *joins) {
    free(joins->starts);
    free(joins->neighbours);
}

#ifdef HAVE_METIS
static idx_t *narrowed(const int64_t *values, int64_t count) {
    idx_t *copy = calloc(count + 1, sizeof *copy);
    for (int64_t i = 0; copy && i < count; i++)
        copy[i] = (idx_t)values[i];
    return copy;
}

int pattern_partition(const pattern *joins, int64_t parts, int64_t *owner) {
    int64_t entries = joins->starts[joins->points];
    if ((idx_t)entries != entries || (idx_t)joins->points != joins->points)
        return fail(FNC_ERROR_ARGUMENT, "the graph is too large for METIS: give a partition");
    idx_t points = (idx_t)joins->points, weights = 1, count = (idx_t)parts, cut;
    idx_t *starts = narrowed(joins->starts, points + 1), *owners = narrowed(owner, points);
    idx_t *neighbours = narrowed(joins->neighbours, entries);
    /* METIS seeds rand(), whose state belongs to the program. */
    int32_t state[32];
    char *programs = initstate(1, (char *)state, sizeof state);
    int result = starts && owners && neighbours
                     ? METIS_PartGraphRecursive(&points, &weights, starts, neighbours, NULL, NULL,
                                                NULL, &count, NULL, NULL, NULL, &cut, owners)
                     : METIS_ERROR_MEMORY;
    setstate(programs);
    for (int64_t point = 0; result == METIS_OK && point < joins->points; point++)
        owner[point] = owners[point];
    free(starts);
    free(owners);
    free(neighbours);
    if (result == METIS_ERROR_MEMORY)
        return out_of_memory();
    return result == METIS_OK ? FNC_OK : fail(FNC_ERROR_SYSTEM, "METIS could not cut the graph");
}
#else
int pattern_partition(const pattern *joins, int64_t parts, int64_t *owner) {
    (void)joins, (void)parts;
    *owner = 0;
    return fail(FNC_ERROR_SYSTEM, "funcentric was built without METIS (Debian: libmetis-dev). "
                                  "Build it again with that, or give a partition");
}
#endif
