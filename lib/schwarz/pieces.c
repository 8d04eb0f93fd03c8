#include "lib/schwarz/pieces.h"

#include "lib/mesh/graph.h"

enum { AXES = 3, OVERLAPS_ACROSS_A_PIECE = 5, MOST_STRIPS = 6 };

static int64_t between(int64_t least, int64_t value, int64_t most) {
    return value < least ? least : value > most ? most : value;
}

/* Each piece that a subdomain holds a point of costs it a solve, so there are few in 3-D. */
static int64_t cuts_along(const fnc_subdomain *subdomain, int axis) {
    static const int64_t most_cuts[] = {1, 2, 4, 2};
    const fnc_grid *grid = &subdomain->decomposition->grid;
    int dimensions = (grid->points[0] > 1) + (grid->points[1] > 1) + (grid->points[2] > 1);
    int64_t across = OVERLAPS_ACROSS_A_PIECE * grid->overlap;
    int64_t rounding = dimensions < AXES ? across / 2 : 0;
    return between(1, (subdomain->layout.box.owned_count[axis] + rounding) / across,
                   most_cuts[dimensions]);
}

/* Index lists say nothing of shape, but neighbouring points usually have nearby numbers. */
static int64_t strips(const fnc_layout *layout) {
    return between(1, 2 * layout->owned.points / (layout->points - layout->owned.points + 1),
                   MOST_STRIPS);
}

int64_t pieces_count(const fnc_subdomain *subdomain) {
    const fnc_decomposition *decomposition = subdomain->decomposition;
    if (decomposition->grid.size)
        return cuts_along(subdomain, 0) * cuts_along(subdomain, 1) * cuts_along(subdomain, 2);
    if (!decomposition->graph)
        return strips(&subdomain->layout);
    int64_t count = 1;
    FOR_EACH_POINT (point, &subdomain->layout.owned)
        if (piece_of(subdomain, point) >= count)
            count = piece_of(subdomain, point) + 1;
    return count;
}

int64_t piece_of(const fnc_subdomain *subdomain, int64_t point) {
    const fnc_layout *layout = &subdomain->layout;
    if (subdomain->decomposition->graph)
        return subdomain->decomposition->graph->piece[layout->global[point]];
    if (!subdomain->decomposition->grid.size)
        return point * strips(layout) / layout->points;
    const fnc_box *box = &layout->box;
    int64_t piece = 0;
    for (int axis = 0; axis < AXES; point /= box->count[axis++]) {
        int64_t place = point % box->count[axis] - box->owned_first[axis];
        int64_t cuts = cuts_along(subdomain, axis);
        piece = piece * cuts + place * cuts / box->owned_count[axis];
    }
    return piece;
}
