/* Describes the boxes of a grid as index lists. */
#ifndef FNC_GRID_H
#define FNC_GRID_H

#include <funcentric.h>

/* Checks a caller's grid and fills in its defaults. A missing dimension gets one point. */
int grid_resolve(fnc_grid *grid, const fnc_grid *given);

/* An fnc_describe_fn whose `user` is a resolved grid. */
int grid_describe(void *user, int64_t subdomain, fnc_layout *layout);

#endif
