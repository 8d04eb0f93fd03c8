#include "lib/mesh/layout.h"

#include "lib/base/error.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

int run_list_add(run_list *list, int64_t first, int64_t count) {
    point_run *last = list->length > 0 ? &list->runs[list->length - 1] : NULL;
    if (last && last->first + last->count == first) {
        last->count += count;
    } else {
        if (!list->runs || list->length == list->capacity) {
            point_run *runs = realloc(list->runs, (2 * list->capacity + 1) * sizeof *runs);
            if (!runs)
                return out_of_memory();
            list->runs = runs;
            list->capacity = 2 * list->capacity + 1;
        }
        list->runs[list->length++] = (point_run){first, count};
    }
    list->points += count;
    return FNC_OK;
}

static int64_t link_place(const fnc_layout *layout, int64_t neighbour) {
    int64_t place = 0;
    while (place < layout->link_count && layout->links[place].neighbour < neighbour)
        place++;
    return place;
}

neighbour_link *layout_link(const fnc_layout *layout, int64_t neighbour) {
    int64_t place = link_place(layout, neighbour);
    bool found = place < layout->link_count && layout->links[place].neighbour == neighbour;
    return found ? &layout->links[place] : NULL;
}

int layout_add_run(fnc_layout *layout, int64_t neighbour, int direction, int64_t first,
                   int64_t count) {
    neighbour_link *link = layout_link(layout, neighbour);
    if (!link) {
        int64_t place = link_place(layout, neighbour);
        neighbour_link *links = realloc(layout->links, (layout->link_count + 1) * sizeof *links);
        if (!links)
            return out_of_memory();
        layout->links = links;
        link = links + place;
        memmove(link + 1, link, (layout->link_count++ - place) * sizeof *links);
        *link = (neighbour_link){.neighbour = neighbour};
    }
    return run_list_add(&link->lists[direction], first, count);
}

static int remember(fnc_layout *layout, int status) {
    if (layout->status == FNC_OK)
        layout->status = status;
    return status;
}

static int set_points(fnc_layout *layout, int64_t count, const int64_t *global) {
    if (layout->points > 0 || count < 1 || count > INT64_MAX / 64)
        return fail(FNC_ERROR_ARGUMENT, "set the points once, to a count of at least 1");
    layout->points = count;
    if (!global)
        return FNC_OK;
    if (!(layout->global = malloc(count * sizeof *global)))
        return out_of_memory();
    for (int64_t point = 0; point < count; point++)
        if ((layout->global[point] = global[point]) < 0)
            return fail(FNC_ERROR_ARGUMENT, "point %" PRId64 " has a negative global index", point);
    return FNC_OK;
}

int fnc_layout_set_points(fnc_layout *layout, int64_t count, const int64_t *global) {
    return remember(layout, set_points(layout, count, global));
}

static int add_points(fnc_layout *layout, int64_t neighbour, int direction, int64_t count,
                      const int64_t *points) {
    if (neighbour < 0 || neighbour >= layout->subdomains)
        return fail(FNC_ERROR_ARGUMENT, "there is no subdomain %" PRId64, neighbour);
    if (count < 0 || (count > 0 && !points))
        return fail(FNC_ERROR_ARGUMENT, "a list of points is NULL or has a negative count");
    for (int64_t i = 0; i < count; i++) {
        if (points[i] < 0 || points[i] >= layout->points)
            return fail(FNC_ERROR_ARGUMENT,
                        "point %" PRId64 " is listed, but the subdomain has %" PRId64, points[i],
                        layout->points);
        TRY(layout_add_run(layout, neighbour, direction, points[i], 1));
    }
    return FNC_OK;
}

int fnc_layout_send(fnc_layout *layout, int64_t neighbour, int64_t count, const int64_t *points) {
    return remember(layout, add_points(layout, neighbour, SENT, count, points));
}

int fnc_layout_receive(fnc_layout *layout, int64_t neighbour, int64_t count,
                       const int64_t *points) {
    return remember(layout, add_points(layout, neighbour, RECEIVED, count, points));
}

static int find_owned(fnc_layout *layout, bool *received) {
    for (int64_t i = 0; i < layout->link_count; i++) {
        FOR_EACH_POINT (point, &layout->links[i].lists[RECEIVED]) {
            if (received[point])
                return fail(FNC_ERROR_ARGUMENT, "point %" PRId64 " is received twice", point);
            received[point] = true;
        }
    }
    for (int64_t point = 0; point < layout->points; point++) {
        if (received[point])
            continue;
        TRY(run_list_add(&layout->owned, point, 1));
        if (layout->global)
            TRY(run_list_add(&layout->owned_globally, layout->global[point], 1));
    }
    return FNC_OK;
}

int layout_finish(fnc_layout *layout) {
    TRY(layout->status);
    if (layout->points == 0)
        return fail(FNC_ERROR_ARGUMENT, "it did not call fnc_layout_set_points");
    /* A grid knows its owned points without looking at each. */
    if (layout->owned.length > 0)
        return FNC_OK;
    bool *received = calloc(layout->points, sizeof *received);
    int status = received ? find_owned(layout, received) : out_of_memory();
    free(received);
    return status;
}

void layout_free(fnc_layout *layout) {
    for (int64_t i = 0; i < layout->link_count; i++) {
        free(layout->links[i].lists[SENT].runs);
        free(layout->links[i].lists[RECEIVED].runs);
    }
    free(layout->links);
    free(layout->owned.runs);
    free(layout->owned_globally.runs);
    free(layout->global);
}
