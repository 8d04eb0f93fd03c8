/* A graph's joins, made symmetric, and its partition. */
#ifndef FNC_PATTERN_H
#define FNC_PATTERN_H

#include <funcentric.h>

/* Compressed rows with no diagonal and no repeats. All zero is empty. */
typedef struct pattern {
    int64_t points, *starts, *neighbours;
} pattern;

/* Refuses a graph whose indices are out of range. Free the result whatever the status. */
int pattern_make(pattern *joins, const fnc_graph *graph);
void pattern_free(pattern *joins);

/* Gives each point one of `parts` owners, with METIS. */
int pattern_partition(const pattern *joins, int64_t parts, int64_t *owner);

/* For qsort and bsearch. */
int compare_indices(const void *first, const void *second);

#endif
