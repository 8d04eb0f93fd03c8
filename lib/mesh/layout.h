/* A subdomain's points and the lists that it exchanges, as runs of consecutive indices. */
#ifndef FNC_LAYOUT_H
#define FNC_LAYOUT_H

#include <funcentric.h>
#include <stdbool.h>

typedef struct point_run {
    int64_t first, count;
} point_run;

/* All zero is empty. */
typedef struct run_list {
    point_run *runs;
    int64_t length, capacity, points;
} run_list;

enum { SENT, RECEIVED };

typedef struct neighbour_link {
    int64_t neighbour;
    run_list lists[2];  /* SENT and RECEIVED */
    int64_t offsets[2]; /* of their values in the overlap buffer, in points */
} neighbour_link;

struct fnc_layout {
    int64_t subdomains; /* in the decomposition */
    int64_t points;
    neighbour_link *links; /* by neighbour, ascending */
    int64_t link_count;
    run_list owned;
    run_list owned_globally; /* the same points in the whole mesh; empty if that was not given */
    fnc_box box;
    int64_t inner;   /* for a graph */
    int64_t *global; /* of every point, where describe gave them */
    int status;      /* of the first misuse, which describe may not have noticed */
};

/* A loop over a list's points, in order. */
#define FOR_EACH_POINT(point, list)                                                                \
    for (const point_run *run_ = (list)->runs; run_ < (list)->runs + (list)->length; run_++)       \
        for (int64_t point = run_->first; (point) < run_->first + run_->count; (point)++)

int run_list_add(run_list *list, int64_t first, int64_t count);

/* NULL if there is none. */
neighbour_link *layout_link(const fnc_layout *layout, int64_t neighbour);

int layout_add_run(fnc_layout *layout, int64_t neighbour, int direction, int64_t first,
                   int64_t count);

/* Works out the owned points, after describe. */
int layout_finish(fnc_layout *layout);

void layout_free(fnc_layout *layout);

#endif
