#include "lib/mesh/grid.h"

#include "lib/base/error.h"
#include "lib/base/options.h"
#include "lib/mesh/layout.h"

#include <inttypes.h>

enum { X, Y, Z, AXES, DEFAULT_OVERLAP = 4 };

static int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* Boxes that fit a core's cache, and enough of them to share out unless they would then be
 * mostly overlap. */
static int64_t default_parts(int64_t points, int dimensions, int64_t overlap) {
    static const int64_t longest_side[] = {16384, 128, 32}, enough_parts[] = {16, 4, 3};
    int64_t shortest_side = larger(16, 4 * overlap);
    int64_t side = larger(longest_side[dimensions - 1], shortest_side);
    return larger((points + side - 1) / side,
                  smaller(enough_parts[dimensions - 1], points / shortest_side));
}

int grid_resolve(fnc_grid *grid, const fnc_grid *given) {
    const double most_points = 0x1p56;
    TRY(OPTIONS_READ(fnc_grid, grid, given, NEVER_SMALLER));
    int dimensions = 0;
    double all_points = 1;
    for (int axis = X; axis < AXES; axis++) {
        if (grid->points[axis] < (axis == X) || grid->parts[axis] < 0)
            return fail(FNC_ERROR_ARGUMENT, "a grid needs points along x, and no negative counts");
        if (grid->points[axis] == 0)
            grid->periodic[axis] = 0;
        grid->points[axis] = larger(grid->points[axis], 1);
        dimensions += grid->points[axis] > 1;
        all_points *=
            (double)grid->points[axis] + 2 * (double)grid->overlap * !!grid->periodic[axis];
    }
    if (grid->overlap < 0)
        return fail(FNC_ERROR_ARGUMENT, "the overlap cannot be negative");
    if (all_points > most_points || (double)grid->overlap > most_points)
        return fail(FNC_ERROR_ARGUMENT, "the grid or its overlap is too large");
    if (grid->overlap == 0)
        grid->overlap = DEFAULT_OVERLAP;
    for (int axis = X; axis < AXES; axis++) {
        if (grid->parts[axis] == 0)
            grid->parts[axis] =
                default_parts(grid->points[axis], dimensions ? dimensions : 1, grid->overlap);
        if (grid->parts[axis] > grid->points[axis])
            return fail(FNC_ERROR_ARGUMENT,
                        "%" PRId64 " points along %c cannot make %" PRId64 " parts",
                        grid->points[axis], "xyz"[axis], grid -> parts[axis]);
    }
    return FNC_OK;
}

/* One part along one axis: it owns [owned, owned_end) and holds [first, end). */
typedef struct span {
    int64_t first, owned, owned_end, end;
} span;

static span span_of(const fnc_grid *grid, int axis, int64_t part) {
    int64_t first = 0, count = 0;
    fnc_simple_partitioning(grid->points[axis], grid->parts[axis], part, &first, &count);
    span result = {first - grid->overlap, first, first + count, first + count + grid->overlap};
    if (!grid->periodic[axis]) {
        result.first = larger(result.first, 0);
        result.end = smaller(result.end, grid->points[axis]);
    }
    return result;
}

/* How many periods the overlap can reach round a periodic axis. */
static int64_t reach(const fnc_grid *grid, int axis) {
    return grid->periodic[axis] ? (grid->overlap - 1) / grid->points[axis] + 1 : 0;
}

/* What the receiver holds of the points that the sender owns, `lap` periods along. */
static point_run shared_points(const fnc_grid *grid, int axis, span sender, span receiver,
                               int64_t lap, int direction) {
    int64_t shift = lap * grid->points[axis];
    int64_t first = larger(sender.owned + shift, receiver.first);
    int64_t end = smaller(sender.owned_end + shift, receiver.end);
    return (point_run){direction == SENT ? first - shift - sender.first : first - receiver.first,
                       end - first};
}

static bool are_neighbours(const fnc_grid *grid, int axis, span a, span b) {
    for (int64_t lap = -reach(grid, axis); lap <= reach(grid, axis); lap++)
        if (shared_points(grid, axis, a, b, lap, SENT).count > 0)
            return true;
    return false;
}

static int add_block(fnc_layout *layout, int64_t neighbour, int direction,
                     const point_run block[AXES]) {
    const int64_t *count = layout->box.count;
    for (int64_t z = block[Z].first; z < block[Z].first + block[Z].count; z++)
        for (int64_t y = block[Y].first; y < block[Y].first + block[Y].count; y++)
            if (block[X].count > 0)
                TRY(layout_add_run(layout, neighbour, direction,
                                   (z * count[Y] + y) * count[X] + block[X].first, block[X].count));
    return FNC_OK;
}

/* Both sides go through the laps in one order, so their lists match. */
static int add_list(const fnc_grid *grid, fnc_layout *layout, const span mine[AXES],
                    const span theirs[AXES], int64_t neighbour, bool is_self, int direction) {
    const span *sender = direction == SENT ? mine : theirs;
    const span *receiver = direction == SENT ? theirs : mine;
    int64_t lap[AXES];
    for (lap[Z] = -reach(grid, Z); lap[Z] <= reach(grid, Z); lap[Z]++)
        for (lap[Y] = -reach(grid, Y); lap[Y] <= reach(grid, Y); lap[Y]++)
            for (lap[X] = -reach(grid, X); lap[X] <= reach(grid, X); lap[X]++) {
                if (is_self && lap[X] == 0 && lap[Y] == 0 && lap[Z] == 0)
                    continue;
                point_run block[AXES];
                for (int axis = X; axis < AXES; axis++)
                    block[axis] = shared_points(grid, axis, sender[axis], receiver[axis], lap[axis],
                                                direction);
                TRY(add_block(layout, neighbour, direction, block));
            }
    return FNC_OK;
}

/* Chooses a neighbouring part along each axis in turn, from z down. */
static int add_neighbours(const fnc_grid *grid, fnc_layout *layout, int64_t subdomain,
                          const span mine[AXES], span theirs[AXES], int axis, int64_t neighbour) {
    if (axis < X) {
        TRY(add_list(grid, layout, mine, theirs, neighbour, neighbour == subdomain, SENT));
        return add_list(grid, layout, mine, theirs, neighbour, neighbour == subdomain, RECEIVED);
    }
    for (int64_t part = 0; part < grid->parts[axis]; part++) {
        theirs[axis] = span_of(grid, axis, part);
        if (are_neighbours(grid, axis, mine[axis], theirs[axis]))
            TRY(add_neighbours(grid, layout, subdomain, mine, theirs, axis - 1,
                               neighbour * grid->parts[axis] + part));
    }
    return FNC_OK;
}

static int add_owned(const fnc_grid *grid, fnc_layout *layout, const span mine[AXES]) {
    const fnc_box *box = &layout->box;
    for (int64_t z = mine[Z].owned; z < mine[Z].owned_end; z++)
        for (int64_t y = mine[Y].owned; y < mine[Y].owned_end; y++) {
            int64_t row = (z - box->first[Z]) * box->count[Y] + y - box->first[Y];
            TRY(run_list_add(&layout->owned, row * box->count[X] + box->owned_first[X],
                             box->owned_count[X]));
            TRY(run_list_add(&layout->owned_globally,
                             (z * grid->points[Y] + y) * grid->points[X] + mine[X].owned,
                             box->owned_count[X]));
        }
    return FNC_OK;
}

int grid_describe(void *user, int64_t subdomain, fnc_layout *layout) {
    const fnc_grid *grid = user;
    fnc_box *box = &layout->box;
    span mine[AXES], theirs[AXES];
    layout->points = 1;
    int64_t rest = subdomain;
    for (int axis = X; axis < AXES; rest /= grid->parts[axis++]) {
        mine[axis] = span_of(grid, axis, rest % grid->parts[axis]);
        box->first[axis] = mine[axis].first;
        box->count[axis] = mine[axis].end - mine[axis].first;
        box->owned_first[axis] = mine[axis].owned - mine[axis].first;
        box->owned_count[axis] = mine[axis].owned_end - mine[axis].owned;
        layout->points *= box->count[axis];
    }
    TRY(add_owned(grid, layout, mine));
    return add_neighbours(grid, layout, subdomain, mine, theirs, Z, 0);
}

int64_t grid_index(const fnc_grid *grid, const fnc_box *box, int64_t point) {
    int64_t index = 0, stride = 1;
    for (int axis = X; axis < AXES; point /= box->count[axis], stride *= grid->points[axis++]) {
        int64_t place = (box->first[axis] + point % box->count[axis]) % grid->points[axis];
        index += stride * (place < 0 ? place + grid->points[axis] : place);
    }
    return index;
}
