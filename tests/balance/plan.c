/* The balancer on simulated ranks, whose best arrangement is known. */
#include "lib/balance/plan.h"
#include "tests/tap.h"

#include <math.h>
#include <string.h>

enum { UNITS = 240, MOST_RANKS = 8, PLANS = 30 };

typedef struct cluster {
    int ranks;
    double slowness[MOST_RANKS], slots[MOST_RANKS];
    double first_tenth_cost, move_cost;
} cluster;

typedef struct outcome {
    double efficiency;
    int64_t moves, last_moves;
} outcome;

static outcome settle(cluster machine) {
    int owner[UNITS], new_owner[UNITS];
    double seconds[UNITS], weight[UNITS];
    rank_load loads[MOST_RANKS];
    outcome result = {0};
    for (int unit = 0; unit < UNITS; unit++)
        owner[unit] = unit * machine.ranks / UNITS;
    for (int plan = 0; plan < PLANS; plan++) {
        double work = 0, speed = 0, longest = 0, busy[MOST_RANKS] = {0};
        for (int unit = 0; unit < UNITS; unit++) {
            double cost = unit < UNITS / 10 ? machine.first_tenth_cost : 1;
            work += cost;
            weight[unit] = 1;
            busy[owner[unit]] += seconds[unit] = cost * machine.slowness[owner[unit]];
        }
        for (int rank = 0; rank < machine.ranks; rank++) {
            loads[rank].slots = machine.slots[rank];
            speed += machine.slots[rank] / machine.slowness[rank];
            longest = fmax(longest, busy[rank] / machine.slots[rank]);
        }
        result.efficiency = work / speed / longest;
        balance_problem problem = {UNITS,         owner, seconds,           weight,
                                   machine.ranks, loads, machine.move_cost, 0.02};
        result.moves += result.last_moves = balance_plan(&problem, new_owner);
        if (result.last_moves > 0)
            memcpy(owner, new_owner, sizeof owner);
    }
    return result;
}

static void check(const char *what, cluster machine) {
    outcome result = settle(machine);
    ok(result.efficiency > 0.93 && result.last_moves == 0 && result.moves < UNITS / 2,
       "%s: settles at %.0f %% after %d moves", what, 100 * result.efficiency, (int)result.moves);
}

int main(void) {
    check("a slow rank", (cluster){2, {1, 3}, {1, 1}, 1, 0});
    check("costly units", (cluster){2, {1, 1}, {1, 1}, 5, 0});
    check("unlike workers", (cluster){3, {1, 1, 1}, {4, 1, 2}, 1, 0});
    check("all at once", (cluster){6, {1, 2, 1, 3, 1, 1}, {1, 2, 4, 1, 1, 2}, 2, 0});
    ok(settle((cluster){4, {1, 1.01, 1, 1}, {1, 1, 1, 1}, 1, 0}).moves == 0, "noise moves nothing");
    ok(settle((cluster){2, {1, 3}, {1, 1}, 1, 10}).moves == 0,
       "moves that cannot pay are not made");
    return done_testing();
}
