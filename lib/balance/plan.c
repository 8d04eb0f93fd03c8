#include "lib/balance/plan.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

static double finish_time(const rank_load *load) {
    return load->planned_seconds / load->slots;
}

static int extreme_rank(const balance_problem *problem, double sign) {
    int best = 0;
    for (int rank = 1; rank < problem->ranks; rank++)
        if (sign * finish_time(&problem->loads[rank]) > sign * finish_time(&problem->loads[best]))
            best = rank;
    return best;
}

/* A rank that takes longer for each walker may be slow, or may hold costly walkers. Expect the
 * worse of the two: the plan then never overshoots, and the next one does the rest. */
static double seconds_after_move(const balance_problem *problem, int64_t unit, int rank) {
    const rank_load *from = &problem->loads[problem->owner[unit]], *to = &problem->loads[rank];
    double slowdown = 1;
    if (to->weight > 0 && from->seconds > 0)
        slowdown = (to->seconds / to->weight) / (from->seconds / from->weight);
    return problem->seconds[unit] * fmax(slowdown, 1);
}

/* Of the moves that help, prefers a unit next to one that `to` has: neighbours exchange data. */
static int64_t best_move(const balance_problem *problem, const int *new_owner, int from, int to) {
    const rank_load *giver = &problem->loads[from], *taker = &problem->loads[to];
    int64_t best = -1;
    double best_score = 0;
    for (int64_t unit = 0; unit < problem->units; unit++) {
        if (problem->owner[unit] != from || new_owner[unit] != from)
            continue;
        double finish =
            fmax((giver->planned_seconds - problem->seconds[unit]) / giver->slots,
                 (taker->planned_seconds + seconds_after_move(problem, unit, to)) / taker->slots);
        bool adjoins = (unit > 0 && new_owner[unit - 1] == to) ||
                       (unit + 1 < problem->units && new_owner[unit + 1] == to);
        double score = (finish_time(giver) - finish - problem->move_cost) * (adjoins ? 4 : 1);
        if (score > best_score) {
            best = unit;
            best_score = score;
        }
    }
    return best;
}

int64_t balance_plan(const balance_problem *problem, int *new_owner) {
    for (int rank = 0; rank < problem->ranks; rank++)
        problem->loads[rank] = (rank_load){.slots = problem->loads[rank].slots};
    for (int64_t unit = 0; unit < problem->units; unit++) {
        rank_load *load = &problem->loads[problem->owner[unit]];
        load->planned_seconds = load->seconds += problem->seconds[unit];
        load->weight += problem->weight[unit];
    }
    memcpy(new_owner, problem->owner, problem->units * sizeof *new_owner);

    double before = finish_time(&problem->loads[extreme_rank(problem, 1)]);
    int64_t moves = 0;
    for (;; moves++) {
        int from = extreme_rank(problem, 1), to = extreme_rank(problem, -1);
        int64_t unit = from == to ? -1 : best_move(problem, new_owner, from, to);
        if (unit < 0)
            break;
        new_owner[unit] = to;
        problem->loads[from].planned_seconds -= problem->seconds[unit];
        problem->loads[to].planned_seconds += seconds_after_move(problem, unit, to);
    }
    double after = finish_time(&problem->loads[extreme_rank(problem, 1)]);
    return before - after > problem->least_gain * before ? moves : 0;
}
