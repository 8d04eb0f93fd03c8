/* Shares a host's cores among its ranks, whose CPU sets may be equal, overlapping or disjoint. */
#ifndef FNC_DIVISION_H
#define FNC_DIVISION_H

#include <stdbool.h>

/* allowed[rank * cores + core] says whether the rank may use the core. Sets owner[core] to a
 * rank, or to -1 where none may, and shares[rank] to the number of cores that the rank got. */
void divide_cores(const bool *allowed, int ranks, int cores, int *owner, int *shares);

#endif
