/* A range set against a plain array of flags, under random operations. */
#include "lib/sweep/ranges.h"
#include "tests/tap.h"

#include <funcentric.h>

enum { SIZE = 200, ROUNDS = 20000 };

static bool matches(const range_set *set, const bool *present) {
    int64_t total = 0, end = -1;
    for (size_t i = 0; i < set->length; i++) {
        index_range range = set->ranges[i];
        if (range.count <= 0 || range.first <= end)
            return false;
        end = range.first + range.count;
        for (int64_t index = range.first; index < end; index++)
            total += present[index] ? 1 : SIZE + 1;
    }
    int64_t expected = 0;
    for (int index = 0; index < SIZE; index++)
        expected += present[index];
    return total == expected && set->total == expected;
}

static bool none_in(const bool *present, int64_t from, int64_t to) {
    while (from < to && !present[from])
        from++;
    return from >= to;
}

int main(void) {
    fnc_random random;
    fnc_random_init(&random, 1, 0, 0);
    range_set set = {0};
    bool present[SIZE] = {0}, consistent = true, from_the_ends = true;
    for (int round = 0; round < ROUNDS; round++) {
        int64_t most = (int64_t)fnc_random_below(&random, 12);
        uint64_t operation = fnc_random_below(&random, 4);
        index_range range = {(int64_t)fnc_random_below(&random, SIZE), 0};
        if (operation < 2) {
            for (int64_t i = range.first; i < SIZE && !present[i] && range.count < most; i++)
                range.count++;
            consistent &= range_set_add(&set, range) == 0;
        } else if (operation == 2) {
            range = range_set_take_lowest(&set, most);
            from_the_ends &= range.count <= most && none_in(present, 0, range.first);
        } else {
            range = range_set_take_highest(&set, most);
            from_the_ends &= range.count == 0 || none_in(present, range.first + range.count, SIZE);
        }
        for (int64_t i = 0; i < range.count; i++)
            present[range.first + i] = operation < 2;
        consistent &= matches(&set, present);
    }
    range_set_free(&set);
    ok(consistent, "ranges stay sorted and joined, and no index is lost or repeated");
    ok(from_the_ends, "indices are taken from the right end");

    bool even = true;
    for (int64_t length = 0; length < 20; length++)
        for (int64_t parts = 1, first, count; parts < 8; parts++) {
            int64_t next = 0;
            for (int64_t part = 0; part < parts; part++, next += count)
                even &= fnc_simple_partitioning(length, parts, part, &first, &count) == 0 &&
                        first == next && count == (length + parts - 1 - part) / parts;
            even &= next == length;
        }
    ok(even, "fnc_simple_partitioning covers the items evenly, longer parts first");
    ok(fnc_simple_partitioning(5, 0, 0, NULL, NULL) == FNC_ERROR_ARGUMENT, "and refuses no parts");
    return done_testing();
}
