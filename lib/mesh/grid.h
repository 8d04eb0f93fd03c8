/* Describes the boxes of a grid as index lists. */
#ifndef FNC_GRID_H
#define FNC_GRID_H

#include <funcentric.h>

/* Checks a caller's grid and fills in its defaults. A missing dimension gets one point. */
int grid_resolve(fnc_grid *grid, const fnc_grid *given);

/* An fnc_describe_fn whose `user` is a resolved grid. */
int grid_describe(void *user, int64_t subdomain, fnc_layout *layout);

/* Where a point of a box is in the whole grid. */
int64_t grid_index(const fnc_grid *grid, const fnc_box *box, int64_t point);

#endif
