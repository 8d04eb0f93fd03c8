/* Overlapping subdomains, the fields on them, and what can be done with both.
 *
 * The library stores each subdomain's values on one rank, and may move them to another. So
 * everything about a subdomain that changes must live in a solution's fields. */
#ifndef FUNCENTRIC_DECOMPOSITION_H
#define FUNCENTRIC_DECOMPOSITION_H

#include "collectives.h"
#include "runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_decomposition fnc_decomposition;
typedef struct fnc_layout fnc_layout;
typedef struct fnc_subdomain fnc_subdomain;
typedef struct fnc_solution fnc_solution;

typedef struct fnc_decomposition_options {
    size_t size;
    /* Nonzero: functions may run on different subdomains on several threads at once. */
    int64_t thread_safe;
} fnc_decomposition_options;

/* A grid of 1 to 3 dimensions. Its points are numbered with x fastest, then y, then z. */
typedef struct fnc_grid {
    size_t size;
    int64_t points[3]; /* 0 for a dimension that it lacks */
    int64_t parts[3];  /* subdomains along each; the default depends on the grid alone */
    int64_t overlap;   /* points that a subdomain holds beyond its own, on each side; default 4 */
    int64_t periodic[3];
} fnc_grid;

/* The part of a grid that a subdomain holds, numbered with x fastest. A missing dimension has a
 * count of 1. Only the library makes one. */
typedef struct fnc_box {
    int64_t first[3]; /* in the grid; across a periodic side it may be negative */
    int64_t count[3];
    int64_t owned_first[3]; /* within the box: the points that no other subdomain owns */
    int64_t owned_count[3];
} fnc_box;

/* Any mesh, as the pattern of its sparse matrix in compressed rows: point i is joined to
 * neighbours[starts[i]] up to neighbours[starts[i + 1] - 1]. It need not be symmetric. */
typedef struct fnc_graph {
    size_t size;
    int64_t points;
    const int64_t *starts, *neighbours;
    int64_t parts;            /* subdomains; the default depends on the graph alone */
    const int64_t *partition; /* the subdomain that owns each point; NULL asks METIS */
    int64_t overlap;          /* layers that a subdomain holds beyond its own points; default 4 */
} fnc_graph;

/* Describes one subdomain of any mesh. It may be called for any subdomain on any rank's calling
 * thread, as long as the decomposition lives, and must always give the same answer. */
typedef int fnc_describe_fn(void *user, int64_t subdomain, fnc_layout *layout);

typedef int fnc_subdomain_fn(void *user, fnc_subdomain *subdomain);

/* Gives a subdomain's part of a reduction. The values start at the operation's neutral element. */
typedef int fnc_reduce_fn(void *user, fnc_subdomain *subdomain, double *values);

/* Collective. Cuts a grid into boxes whose sizes differ by at most one point a side. */
FNC_API int fnc_decompose_grid(fnc_runtime *runtime, const fnc_grid *grid,
                               const fnc_decomposition_options *options,
                               fnc_decomposition **decomposition);

/* Collective. Every rank gives the same graph, which it may free afterwards. A subdomain lists its
 * own points first, and its outermost layer last. */
FNC_API int fnc_decompose_graph(fnc_runtime *runtime, const fnc_graph *graph,
                                const fnc_decomposition_options *options,
                                fnc_decomposition **decomposition);

/* Collective. Makes a decomposition from index lists. */
FNC_API int fnc_decompose(fnc_runtime *runtime, int64_t subdomains, fnc_describe_fn *describe,
                          void *user, const fnc_decomposition_options *options,
                          fnc_decomposition **decomposition);

/* Collective. Also frees its solutions, and sets the handle to NULL. fnc_stop frees any left. */
FNC_API int fnc_decomposition_destroy(fnc_decomposition **decomposition);

/* Collective. Makes `fields` arrays of doubles on every subdomain, all zero. */
FNC_API int fnc_solution_create(fnc_decomposition *decomposition, int64_t fields,
                                fnc_solution **solution);
FNC_API int fnc_solution_destroy(fnc_solution **solution);

/* Collective. Copies every field's overlap from the subdomains that own it. It ignores `user`,
 * which it has so that it can serve as a callback. */
FNC_API int fnc_communicate(void *user, fnc_solution *solution);

/* Collective. Runs a function on every subdomain, as StarPU tasks. */
FNC_API int fnc_for_each_subdomain(fnc_decomposition *decomposition, fnc_subdomain_fn *function,
                                   void *user);

/* Collective. The same, and combines `count` values from each subdomain, in the subdomains'
 * order. All ranks get the results. A NaN in any subdomain gives a NaN. */
FNC_API int fnc_reduce(fnc_decomposition *decomposition, fnc_reduce_fn *function, void *user,
                       fnc_reduction operation, int64_t count, double *results);

/* Collective. Copies a field's owned points into `values` on rank 0, which has room for
 * fnc_decomposition_points. The other ranks may pass NULL. */
FNC_API int fnc_gather(fnc_solution *solution, int64_t field, double *values);

/* Collective. The reverse: fills a field, overlaps included, from `values` on rank 0. */
FNC_API int fnc_scatter(fnc_solution *solution, int64_t field, const double *values);

/* The rest is local. */

FNC_API int64_t fnc_decomposition_subdomains(const fnc_decomposition *decomposition);

/* The points of the whole mesh: the largest global index, plus one. */
FNC_API int64_t fnc_decomposition_points(const fnc_decomposition *decomposition);

/* The grid with its defaults filled in, or NULL for any other decomposition. */
FNC_API const fnc_grid *fnc_decomposition_grid(const fnc_decomposition *decomposition);

/* For describe, first: the subdomain's points, overlap included, and the index of each in the
 * whole mesh. Without the indices, which may be NULL, there is no gathering or scattering, and only
 * the lengths of the lists can be checked. */
FNC_API int fnc_layout_set_points(fnc_layout *layout, int64_t count, const int64_t *global);

/* For describe: local points that go to a neighbour, and those that come from one. The k-th that
 * one sends is the k-th that the other receives. Further calls extend the list. A subdomain owns
 * the points that it does not receive, and may be its own neighbour. */
FNC_API int fnc_layout_send(fnc_layout *layout, int64_t neighbour, int64_t count,
                            const int64_t *points);
FNC_API int fnc_layout_receive(fnc_layout *layout, int64_t neighbour, int64_t count,
                               const int64_t *points);

/* These are for a callback, about the subdomain that it was given. Pointers last until it ends. */

FNC_API int64_t fnc_subdomain_index(const fnc_subdomain *subdomain);
FNC_API int64_t fnc_subdomain_points(const fnc_subdomain *subdomain);

/* NULL unless the decomposition is of a grid. */
FNC_API const fnc_box *fnc_subdomain_box(const fnc_subdomain *subdomain);

/* Each point's index in the whole mesh. NULL for a grid, or if describe gave none. */
FNC_API const int64_t *fnc_subdomain_global_indices(const fnc_subdomain *subdomain);

/* The points that no other subdomain owns. Those of a graph come first. */
FNC_API int64_t fnc_subdomain_owned_points(const fnc_subdomain *subdomain);

/* For a graph: how many points come before the outermost layer. These are the ones to solve for,
 * since all their neighbours are here. Otherwise 0. */
FNC_API int64_t fnc_subdomain_inner_points(const fnc_subdomain *subdomain);

/* For a graph: where a point of the whole mesh is in this subdomain. Otherwise, or if it is not
 * here, -1. */
FNC_API int64_t fnc_subdomain_local_index(const fnc_subdomain *subdomain, int64_t global);

/* One value a point, aligned to 64 bytes. NULL if the subdomain has no such field. */
FNC_API double *fnc_subdomain_field(fnc_subdomain *subdomain, const fnc_solution *solution,
                                    int64_t field);

/* Working memory that belongs to the worker, and so stays in its cache. It is aligned to 64 bytes,
 * holds anything, and replaces the last that was asked for. NULL when memory runs out. */
FNC_API void *fnc_subdomain_scratch(fnc_subdomain *subdomain, size_t size);

/* FNC_NOTES numbers that a solve may leave for its next iteration. They are zero when each call of
 * fnc_additive_schwarz_iterations starts, and follow the subdomain to another rank. */
enum { FNC_NOTES = 8 };
FNC_API double *fnc_subdomain_notes(fnc_subdomain *subdomain);

/* A place for what can be rebuilt, such as a factorised matrix. It is NULL at first, and again
 * after the subdomain has moved to another rank. `destroy` may be NULL. */
FNC_API void *fnc_subdomain_workspace(const fnc_subdomain *subdomain);
FNC_API void fnc_subdomain_set_workspace(fnc_subdomain *subdomain, void *workspace,
                                         void (*destroy)(void *workspace));

#ifdef __cplusplus
}
#endif

#endif
