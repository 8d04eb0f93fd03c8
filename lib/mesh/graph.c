#include "lib/mesh/graph.h"

#include "lib/base/error.h"
#include "lib/base/options.h"
#include "lib/mesh/pattern.h"

#include <inttypes.h>

enum { DEFAULT_OVERLAP = 4, MOST_PIECES = 12 };

typedef struct cutter {
    fnc_graph graph;
    pattern joins;
    graph_parts *result;
    int64_t *mark, *queue; /* room for every point */
} cutter;

/* As for a grid: subdomains that fit a cache, and enough to share out unless they would be tiny. */
static int64_t default_parts(int64_t points) {
    enum { MOST_POINTS = 16384, FEWEST_POINTS = 256, ENOUGH_PARTS = 16 };
    int64_t needed = (points - 1) / MOST_POINTS + 1, possible = points / FEWEST_POINTS;
    int64_t wanted = possible < ENOUGH_PARTS ? possible : ENOUGH_PARTS;
    return needed > wanted ? needed : wanted;
}

static int count_parts(fnc_graph *graph) {
    int64_t highest = 0;
    for (int64_t point = 0; graph->partition && point < graph->points; point++) {
        int64_t part = graph->partition[point];
        if (part < 0 || part >= (graph->parts ? graph->parts : graph->points))
            return fail(FNC_ERROR_ARGUMENT,
                        "the partition gives point %" PRId64 " to a subdomain that does not exist",
                        point);
        highest = part > highest ? part : highest;
    }
    if (graph->parts == 0)
        graph->parts = graph->partition ? highest + 1 : default_parts(graph->points);
    return FNC_OK;
}

static int read_graph(cutter *self, const fnc_graph *given) {
    fnc_graph *graph = &self->graph;
    TRY(OPTIONS_READ(fnc_graph, graph, given, NEVER_SMALLER));
    if (graph->points < 1 || !graph->starts || graph->overlap < 0)
        return fail(FNC_ERROR_ARGUMENT, "a graph needs points and rows, and no negative overlap");
    if (graph->parts < 0 || graph->parts > graph->points)
        return fail(FNC_ERROR_ARGUMENT, "%" PRId64 " points cannot make %" PRId64 " parts",
                    graph->points, graph->parts);
    if (graph->overlap == 0)
        graph->overlap = DEFAULT_OVERLAP;
    TRY(count_parts(graph));
    TRY(pattern_make(&self->joins, graph));
    self->mark = calloc(graph->points, sizeof *self->mark);
    self->queue = calloc(graph->points, sizeof *self->queue);
    graph_parts *result = self->result = calloc(1, sizeof *result);
    if (result)
        *result = (graph_parts){graph->parts, calloc(graph->parts, sizeof(graph_part)),
                                calloc(graph->points, sizeof(int64_t)), calloc(graph->points, 1)};
    if (!result || !result->parts || !result->owner || !result->piece || !self->mark ||
        !self->queue)
        return out_of_memory();
    if (graph->partition)
        memcpy(result->owner, graph->partition, graph->points * sizeof(int64_t));
    return FNC_OK;
}

static uint64_t digest(const cutter *self) {
    const pattern *joins = &self->joins;
    const int64_t facts[] = {self->graph.parts, self->graph.overlap, !self->graph.partition};
    uint64_t hash = fnc_fingerprint(facts, sizeof facts, 0);
    hash = fnc_fingerprint(joins->starts, (joins->points + 1) * sizeof(int64_t), hash);
    hash = fnc_fingerprint(self->result->owner, joins->points * sizeof(int64_t), hash);
    return fnc_fingerprint(joins->neighbours, joins->starts[joins->points] * sizeof(int64_t), hash);
}

static int list_own_points(cutter *self) {
    graph_part *parts = self->result->parts;
    const int64_t *owner = self->result->owner;
    for (int64_t point = 0; point < self->graph.points; point++)
        parts[owner[point]].owned++;
    for (int64_t index = 0; index < self->graph.parts; index++) {
        if (parts[index].owned == 0)
            return fail(FNC_ERROR_ARGUMENT, "subdomain %" PRId64 " (from 0) would own no point%s",
                        index, self->graph.partition ? "" : ": ask for fewer parts");
        if (!(parts[index].points = calloc(parts[index].owned, sizeof(int64_t))))
            return out_of_memory();
    }
    for (int64_t point = 0; point < self->graph.points; point++)
        parts[owner[point]].points[parts[owner[point]].count++] = point;
    return FNC_OK;
}

/* `mark` says which subdomain last reached a point, plus one. */
static int add_overlap(cutter *self, int64_t index) {
    graph_part *part = &self->result->parts[index];
    const pattern *joins = &self->joins;
    int64_t *found = self->queue, next = 0;
    for (int64_t i = 0; i < part->owned; i++)
        self->mark[found[i] = part->points[i]] = index + 1;
    for (int64_t layer = 0; layer < self->graph.overlap && next < part->count; layer++)
        for (part->inner = part->count; next < part->inner; next++)
            for (int64_t i = joins->starts[found[next]]; i < joins->starts[found[next] + 1]; i++)
                if (self->mark[joins->neighbours[i]] != index + 1)
                    self->mark[found[part->count++] = joins->neighbours[i]] = index + 1;
    qsort(found + part->owned, part->inner - part->owned, sizeof *found, compare_indices);
    qsort(found + part->inner, part->count - part->inner, sizeof *found, compare_indices);
    int64_t *points = realloc(part->points, part->count * sizeof *points);
    if (!points)
        return out_of_memory();
    part->points = memcpy(points, found, part->count * sizeof *points);
    return FNC_OK;
}

/* Gives a piece the points that are nearer to its seed than to any earlier one, as `mark` has it.
 */
static void grow_piece(cutter *self, int64_t seed, int piece) {
    const pattern *joins = &self->joins;
    const int64_t *owner = self->result->owner;
    int64_t *distance = self->mark, count = 1;
    distance[self->queue[0] = seed] = 0;
    for (int64_t next = 0; next < count; next++) {
        int64_t point = self->queue[next];
        self->result->piece[point] = (unsigned char)piece;
        for (int64_t i = joins->starts[point]; i < joins->starts[point + 1]; i++) {
            int64_t other = joins->neighbours[i];
            if (owner[other] == owner[seed] && distance[other] > distance[point] + 1)
                distance[self->queue[count++] = other] = distance[point] + 1;
        }
    }
}

/* Each new piece starts from the point that is farthest from the others, until all are small. */
static void find_pieces(cutter *self, const graph_part *part) {
    const int64_t widest_radius = 4;
    int64_t *distance = self->mark, seed = part->points[0];
    for (int64_t i = 0; i < part->owned; i++)
        distance[part->points[i]] = INT64_MAX;
    for (int piece = 0; piece < MOST_PIECES; piece++) {
        grow_piece(self, seed, piece);
        for (int64_t i = 0; i < part->owned; i++)
            seed = distance[part->points[i]] > distance[seed] ? part->points[i] : seed;
        if (distance[seed] / widest_radius < self->graph.overlap)
            return;
    }
}

static int list_points(cutter *self) {
    TRY(list_own_points(self));
    for (int64_t index = 0; index < self->graph.parts; index++)
        TRY(add_overlap(self, index));
    for (int64_t index = 0; index < self->graph.parts; index++)
        find_pieces(self, &self->result->parts[index]);
    return FNC_OK;
}

static int cut(cutter *self, const world *ranks, const fnc_graph *graph) {
    TRY(world_agree(ranks, read_graph(self, graph)));
    TRY(world_check_same(ranks, digest(self), "graphs"));
    if (!self->graph.partition && self->graph.parts > 1) {
        int64_t *owner = self->result->owner;
        TRY(world_agree(ranks, ranks->rank == 0
                                   ? pattern_partition(&self->joins, self->graph.parts, owner)
                                   : FNC_OK));
        world_broadcast(ranks, owner, self->graph.points * sizeof *owner, 0);
    }
    return world_agree(ranks, list_points(self));
}

int graph_cut(const world *ranks, const fnc_graph *graph, graph_parts **result) {
    cutter self = {0};
    int status = cut(&self, ranks, graph);
    pattern_free(&self.joins);
    free(self.mark);
    free(self.queue);
    if (status != FNC_OK)
        graph_free(self.result);
    *result = status == FNC_OK ? self.result : NULL;
    return status;
}

void graph_free(graph_parts *graph) {
    if (!graph)
        return;
    for (int64_t index = 0; graph->parts && index < graph->count; index++)
        free(graph->parts[index].points);
    free(graph->parts);
    free(graph->owner);
    free(graph->piece);
    free(graph);
}

static int64_t find_among(const int64_t *points, int64_t first, int64_t end, int64_t global) {
    const int64_t *found =
        bsearch(&global, points + first, end - first, sizeof global, compare_indices);
    return found ? found - points : -1;
}

/* The joins are symmetric, so a subdomain sends to just those from which it receives. */
int graph_describe(void *user, int64_t subdomain, fnc_layout *layout) {
    const graph_parts *graph = user;
    const graph_part *part = &graph->parts[subdomain];
    TRY(fnc_layout_set_points(layout, part->count, part->points));
    layout->inner = part->inner;
    for (int64_t point = part->owned; point < part->count; point++)
        TRY(layout_add_run(layout, graph->owner[part->points[point]], RECEIVED, point, 1));
    for (int64_t link = 0; link < layout->link_count; link++) {
        int64_t neighbour = layout->links[link].neighbour;
        const graph_part *theirs = &graph->parts[neighbour];
        for (int64_t i = theirs->owned; i < theirs->count; i++)
            if (graph->owner[theirs->points[i]] == subdomain)
                TRY(layout_add_run(layout, neighbour, SENT,
                                   find_among(part->points, 0, part->owned, theirs->points[i]), 1));
    }
    return FNC_OK;
}

int64_t graph_find_point(const fnc_layout *layout, int64_t global) {
    const int64_t ends[] = {0, layout->owned.points, layout->inner, layout->points};
    int64_t found = -1;
    for (int run = 0; run < 3 && found < 0; run++)
        found = find_among(layout->global, ends[run], ends[run + 1], global);
    return found;
}
