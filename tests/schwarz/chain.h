/* -u'' = 2 on a chain of points with u = 0 at both ends, whose solution is i (LAST - i). The
 * chain is given as index lists, and each subdomain stores its points backwards. A second field
 * holds the same problem with the other sign. */
#ifndef TESTS_CHAIN_H
#define TESTS_CHAIN_H

#include <funcentric.h>
#include <math.h>

enum { PARTS = 8, OWNED = 12, OVERLAP = 3, POINTS = PARTS * OWNED, LAST = POINTS - 1, FIELDS = 2 };

static inline int64_t lowest_point(int64_t part) {
    return part == 0 ? 0 : part * OWNED - OVERLAP;
}

static inline int64_t highest_point(int64_t part) {
    return part == PARTS - 1 ? LAST : (part + 1) * OWNED - 1 + OVERLAP;
}

static inline int describe_chain(void *user, int64_t part, fnc_layout *layout) {
    (void)user;
    int64_t highest = highest_point(part), count = highest - lowest_point(part) + 1;
    int64_t global[OWNED + 2 * OVERLAP] = {0};
    for (int64_t local = 0; local < count; local++)
        global[local] = highest - local;
    fnc_layout_set_points(layout, count, global);
    for (int64_t point = lowest_point(part); point <= highest; point++) {
        int64_t local = highest - point, owner = point / OWNED;
        if (owner != part)
            fnc_layout_receive(layout, owner, 1, &local);
        for (int64_t other = 0; owner == part && other < PARTS; other++)
            if (other != part && point >= lowest_point(other) && point <= highest_point(other))
                fnc_layout_send(layout, other, 1, &local);
    }
    return 0;
}

/* Exact between the two end values. `user` points to the solution. */
static inline int solve_chain(void *user, fnc_subdomain *subdomain) {
    int64_t last = fnc_subdomain_points(subdomain) - 1;
    for (int64_t field = 0; field < FIELDS; field++) {
        double *u = fnc_subdomain_field(subdomain, *(fnc_solution **)user, field);
        for (int64_t i = 1; i < last; i++)
            u[i] = u[0] + (u[last] - u[0]) * (double)i / (double)last +
                   (field ? -1 : 1) * (double)(i * (last - i));
    }
    return 0;
}

#endif
