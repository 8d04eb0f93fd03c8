#include "lib/sweep/ranges.h"

#include "lib/base/error.h"

#include <stdlib.h>
#include <string.h>

static void remove_range(range_set *set, size_t place) {
    set->length--;
    memmove(set->ranges + place, set->ranges + place + 1,
            (set->length - place) * sizeof *set->ranges);
}

static void join_with_next(range_set *set, size_t place) {
    index_range *range = set->ranges + place;
    if (place + 1 < set->length && range->first + range->count == range[1].first) {
        range->count += range[1].count;
        remove_range(set, place + 1);
    }
}

int range_set_add(range_set *set, index_range range) {
    if (range.count == 0)
        return FNC_OK;
    if (set->length == set->capacity) {
        index_range *ranges = realloc(set->ranges, (2 * set->capacity + 8) * sizeof *ranges);
        if (!ranges)
            return out_of_memory();
        set->ranges = ranges;
        set->capacity = 2 * set->capacity + 8;
    }
    size_t place = set->length++;
    for (; place > 0 && set->ranges[place - 1].first > range.first; place--)
        set->ranges[place] = set->ranges[place - 1];
    set->ranges[place] = range;
    set->total += range.count;
    join_with_next(set, place);
    if (place > 0)
        join_with_next(set, place - 1);
    return FNC_OK;
}

static index_range take(range_set *set, size_t place, int64_t most, int from_start) {
    if (set->length == 0 || most <= 0)
        return (index_range){0};
    index_range *range = set->ranges + place;
    index_range taken = {range->first, most < range->count ? most : range->count};
    range->count -= taken.count;
    set->total -= taken.count;
    if (from_start)
        range->first += taken.count;
    else
        taken.first += range->count;
    if (range->count == 0)
        remove_range(set, place);
    return taken;
}

index_range range_set_take_lowest(range_set *set, int64_t most) {
    return take(set, 0, most, 1);
}

index_range range_set_take_highest(range_set *set, int64_t most) {
    return take(set, set->length - 1, most, 0);
}

void range_set_free(range_set *set) {
    free(set->ranges);
    *set = (range_set){0};
}
