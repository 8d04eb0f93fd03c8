#include "lib/balance/roster.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each rank's part of the rows starts with these. */
enum { HEAD_FAILED, HEAD_REQUEST, HEAD_MOVE_SECONDS, HEAD_LENGTH };

/* A policy that waits for the loss wants this many times the cost of a move. */
static const double loss_before_moving = 4;
/* A move must pay back within the rest of the run, and within this many windows. */
static const double horizon_windows = 30;
static const double first_guess_move_seconds = 0.2e-3;

static int read_mode(balance_mode *mode) {
    static const char *const names[] = {
        [BALANCE_MEASURED] = "measured", [BALANCE_OFF] = "off", [BALANCE_SHUFFLE] = "shuffle"};
    const char *wanted = getenv("FUNCENTRIC_BALANCE");
    for (*mode = BALANCE_MEASURED; *mode <= BALANCE_SHUFFLE; ++*mode)
        if (!wanted || !*wanted || strcmp(wanted, names[*mode]) == 0)
            return FNC_OK;
    return fail(FNC_ERROR_ARGUMENT, "FUNCENTRIC_BALANCE must be measured, off or shuffle, not %s",
                wanted);
}

static int allocate(roster *list, int ranks) {
    size_t count = list->count;
    list->owner = calloc(count, sizeof *list->owner);
    list->new_owner = calloc(count, sizeof *list->new_owner);
    list->starts = calloc(count, sizeof *list->starts);
    list->seconds = calloc(count, sizeof *list->seconds);
    list->weight = calloc(count, sizeof *list->weight);
    list->routes = calloc(count, sizeof *list->routes);
    list->units_on = calloc(ranks, sizeof *list->units_on);
    list->ends = calloc(ranks, sizeof *list->ends);
    list->loads = calloc(ranks, sizeof *list->loads);
    if (!list->owner || !list->new_owner || !list->starts || !list->seconds || !list->weight ||
        !list->routes || !list->units_on || !list->ends || !list->loads)
        return out_of_memory();
    return read_mode(&list->mode);
}

static void deal(roster *list, int ranks) {
    double all_slots = 0;
    for (int rank = 0; rank < ranks; rank++)
        all_slots += list->loads[rank].slots;
    int rank = 0;
    double slots_so_far = list->loads[0].slots;
    for (int64_t unit = 0; unit < list->count; unit++) {
        while (((double)unit + 0.5) * all_slots > slots_so_far * (double)list->count)
            slots_so_far += list->loads[++rank].slots;
        list->owner[unit] = rank;
    }
}

int roster_create(roster *list, fnc_runtime *runtime, int64_t count, bool thread_safe,
                  balance_policy policy) {
    const world *ranks = &runtime->world;
    *list = (roster){.runtime = runtime,
                     .count = count,
                     .most_values = -1,
                     .policy = policy,
                     .move_seconds = first_guess_move_seconds};
    TRY(world_agree(ranks, allocate(list, ranks->size)));
    world_broadcast(ranks, &list->mode, sizeof list->mode, 0);
    rank_load mine = {.slots = thread_safe ? runtime->team.count : 1};
    world_allgather(ranks, &mine, sizeof mine, list->loads);
    deal(list, ranks->size);
    facts_note_pattern(&runtime->facts, ranks, thread_safe ? ON_THREADS : ON_ONE_THREAD, count);
    return FNC_OK;
}

void roster_destroy(roster *list) {
    free(list->owner);
    free(list->new_owner);
    free(list->starts);
    free(list->seconds);
    free(list->weight);
    free(list->routes);
    free(list->units_on);
    free(list->ends);
    free(list->loads);
    free(list->rows);
}

/* Our own rank's part comes first, as world_allgather_rotated wants. */
static void lay_out_rows(roster *list) {
    const world *ranks = &list->runtime->world;
    memset(list->units_on, 0, ranks->size * sizeof *list->units_on);
    for (int64_t unit = 0; unit < list->count; unit++)
        list->starts[unit] = list->units_on[list->owner[unit]]++;
    int64_t end = 0;
    for (int part = 0; part < ranks->size; part++)
        list->ends[part] = end +=
            HEAD_LENGTH + list->width * list->units_on[(ranks->rank + part) % ranks->size];
    for (int64_t unit = 0; unit < list->count; unit++) {
        int owner = list->owner[unit], part = (owner - ranks->rank + ranks->size) % ranks->size;
        int64_t rows_from_end = list->units_on[owner] - list->starts[unit];
        list->starts[unit] = list->ends[part] - list->width * rows_from_end;
    }
}

int roster_set_width(roster *list, int64_t values) {
    const world *ranks = &list->runtime->world;
    if (values > list->most_values) {
        double length =
            (double)list->count * ((double)values + ROW_VALUES) + (double)HEAD_LENGTH * ranks->size;
        double *rows = length < INT_MAX ? realloc(list->rows, (size_t)length * sizeof *rows) : NULL;
        if (rows)
            list->rows = rows;
        TRY(world_agree(ranks, rows ? FNC_OK : fail(FNC_ERROR_MEMORY, "too many sums to gather")));
        list->most_values = values;
    }
    if (list->width != ROW_VALUES + values) {
        list->width = ROW_VALUES + values;
        lay_out_rows(list);
    }
    return FNC_OK;
}

static void note_times(roster *list) {
    int ranks = list->runtime->world.size;
    double all_seconds = 0, all_slots = 0;
    for (int64_t unit = 0; unit < list->count; unit++) {
        const double *row = roster_row(list, unit);
        list->seconds[unit] += row[ROW_SECONDS];
        list->weight[unit] += row[ROW_WEIGHT];
        all_seconds += row[ROW_SECONDS];
    }
    for (int rank = 0; rank < ranks; rank++)
        all_slots += list->loads[rank].slots;
    list->window_seconds += all_seconds / all_slots;
    list->window_rounds++;
}

int roster_exchange(roster *list, int status, int *request) {
    const world *ranks = &list->runtime->world;
    if (ranks->size == 1)
        return status;
    list->rows[HEAD_FAILED] = status != FNC_OK;
    list->rows[HEAD_REQUEST] = *request;
    list->rows[HEAD_MOVE_SECONDS] = list->own_move_seconds;
    world_allgather_rotated(ranks, list->rows, list->ends);

    double largest[HEAD_LENGTH] = {0};
    for (int part = 0; part < ranks->size; part++) {
        const double *head = list->rows + (part ? list->ends[part - 1] : 0);
        for (int i = 0; i < HEAD_LENGTH; i++)
            largest[i] = fmax(largest[i], head[i]);
        *request |= (int)head[HEAD_REQUEST];
    }
    if (largest[HEAD_FAILED] != 0)
        return world_agree(ranks, status);
    if (largest[HEAD_MOVE_SECONDS] > 0)
        list->move_seconds = 0.5 * (list->move_seconds + largest[HEAD_MOVE_SECONDS]);
    list->own_move_seconds = 0;
    note_times(list);
    return FNC_OK;
}

/* For testing that results do not depend on where units are. */
static bool plan_shuffle(roster *list) {
    int ranks = list->runtime->world.size;
    fnc_random random;
    fnc_random_init(&random, 0, 0, list->shuffles++);
    for (int64_t unit = 0; unit < list->count; unit++)
        list->new_owner[unit] = fnc_random_below(&random, 4) == 0
                                    ? (int)fnc_random_below(&random, ranks)
                                    : list->owner[unit];
    return true;
}

/* How much of the earlier times each decision keeps. Waiting for a loss needs a memory in which a
 * unit does several times that much work. */
static double memory(const roster *list, double move_seconds) {
    const double usual = 0.5, margin = 5, shortest_seconds = 0.5;
    if (!list->policy.waits_for_loss)
        return usual;
    double slots = 0;
    for (int rank = 0; rank < list->runtime->world.size; rank++)
        slots += list->loads[rank].slots;
    double seconds = margin * loss_before_moving * move_seconds * (double)list->count / slots;
    return fmax(exp(-list->window_seconds / fmax(seconds, shortest_seconds)), usual);
}

static bool plan_from_times(roster *list, double rounds_left) {
    if (list->window_seconds < list->policy.shortest_window)
        return false;
    double rounds = list->remembered_rounds + (double)list->window_rounds;
    double horizon = fmin(rounds_left, horizon_windows * (double)list->window_rounds);
    bool waits = list->policy.waits_for_loss;
    double move_seconds = fmax(list->move_seconds, list->least_move_seconds);
    balance_problem problem = {.units = list->count,
                               .owner = list->owner,
                               .seconds = list->seconds,
                               .weight = list->weight,
                               .ranks = list->runtime->world.size,
                               .loads = list->loads,
                               .move_cost =
                                   move_seconds * (waits ? loss_before_moving : rounds / horizon),
                               .least_gain = list->policy.least_gain};
    bool moves = balance_plan(&problem, list->new_owner) > 0;
    /* Times from before a move describe the wrong ranks. */
    double kept = moves ? 0 : memory(list, move_seconds);
    for (int64_t unit = 0; unit < list->count; unit++) {
        list->seconds[unit] *= kept;
        list->weight[unit] *= kept;
    }
    list->remembered_rounds = kept * rounds;
    list->window_seconds = 0;
    list->window_rounds = 0;
    /* A move that was slow once must not rule out all later ones. */
    list->move_seconds *= 0.98;
    return moves;
}

int roster_rebalance(roster *list, double rounds_left, const parcel_handlers *handlers) {
    if (list->window_rounds == 0 || list->mode == BALANCE_OFF || rounds_left <= 0)
        return FNC_OK;
    if (!(list->mode == BALANCE_SHUFFLE ? plan_shuffle(list) : plan_from_times(list, rounds_left)))
        return FNC_OK;
    int64_t count = 0, own_moves = 0;
    for (int64_t unit = 0; unit < list->count; unit++) {
        int from = list->owner[unit], to = list->new_owner[unit], rank = list->runtime->world.rank;
        if (from != to) {
            list->routes[count++] = (parcel_route){from, to, unit, unit, 0};
            list->runtime->usage.units_sent += from == rank;
            own_moves += from == rank || to == rank;
        }
        list->owner[unit] = to;
    }
    lay_out_rows(list);
    list->runtime->usage.migrations += count;
    double start = fnc_seconds();
    int status = parcels_exchange(&list->runtime->world, list->routes, count, handlers);
    if (own_moves > 0)
        list->own_move_seconds = (fnc_seconds() - start) / (double)own_moves;
    return status;
}
