/* Checks that the subdomains' lists fit together. */
#ifndef FNC_LISTS_H
#define FNC_LISTS_H

#include "lib/mesh/mesh.h"

/* Collective. Also counts the decomposition's points. */
int lists_check(fnc_decomposition *decomposition);

#endif
