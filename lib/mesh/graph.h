/* Overlapping subdomains of a graph. Every rank knows the points of all of them. */
#ifndef FNC_GRAPH_H
#define FNC_GRAPH_H

#include "lib/base/slice.h"
#include "lib/comm/world.h"
#include "lib/mesh/layout.h"

/* A subdomain's points in the whole mesh, in three ascending runs: its own, those of the overlap
 * that it solves for, and the outermost layer. */
typedef struct graph_part {
    int64_t *points;
    int64_t owned, inner, count;
} graph_part;

typedef struct graph_parts {
    int64_t count;
    graph_part *parts;
    /* By point. */
    int64_t *owner;
    unsigned char *piece; /* of its owner, for a coarse level */
} graph_parts;

/* Collective. */
int graph_cut(const world *ranks, const fnc_graph *graph, graph_parts **result);
void graph_free(graph_parts *graph);

/* An fnc_describe_fn, for a graph_parts. */
int graph_describe(void *user, int64_t subdomain, fnc_layout *layout);

/* As fnc_subdomain_local_index. */
int64_t graph_find_point(const fnc_layout *layout, int64_t global);

#endif
