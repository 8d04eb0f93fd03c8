#include "suspects.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>

/* Neighbouring cases often fail together, so a rank that has passed some gets longer. */
enum { REFUTATIONS_NEEDED = 2, STREAK_TO_CHECK_A_GOOD_RANK = 20 };
static const double most_chance = 1e-3;

int suspects_open(suspects *list, int64_t ranks) {
    *list = (suspects){.ranks = calloc(ranks, sizeof *list->ranks), .count = ranks};
    return list->ranks ? 0 : fnc_fail("out of memory");
}

void suspects_close(suspects *list) {
    for (int64_t rank = 0; list->ranks && rank < list->count; rank++)
        free(list->ranks[rank].condemned);
    free(list->ranks);
}

void suspects_note_pass(suspects *list, int64_t rank) {
    rank_conduct *own = &list->ranks[rank];
    if (own->is_aside)
        return;
    list->witnessed_failures += own->passed++ ? 0 : own->failed;
    list->witnessed_passes++;
    own->streak = own->refuted = own->checks = own->condemned_count = 0;
}

void suspects_note_failure(suspects *list, int64_t rank) {
    rank_conduct *own = &list->ranks[rank];
    if (own->is_aside)
        return;
    own->failed++;
    own->streak++;
    list->witnessed_failures += own->passed > 0;
}

int suspects_note_condemned(suspects *list, int64_t rank, int64_t index) {
    rank_conduct *own = &list->ranks[rank];
    int64_t count = own->condemned_count;
    if ((count & (count - 1)) == 0) {
        int32_t *more = reallocarray(own->condemned, 2 * count + 1, sizeof *more);
        if (!more)
            return fnc_fail("out of memory");
        own->condemned = more;
    }
    own->condemned[own->condemned_count++] = (int32_t)index;
    return 0;
}

void suspects_note_refuted(suspects *list, int64_t rank) {
    list->ranks[rank].refuted += list->ranks[rank].streak > 0;
}

/* Whether the streak is too long to be chance, if cases fail as often as they do on the others. */
static bool is_unlikely(const suspects *list, const rank_conduct *own) {
    double passes = (double)(list->witnessed_passes - own->passed);
    double failures = (double)(list->witnessed_failures - (own->passed ? own->failed : 0));
    return !own->is_aside && own->streak > 0 && passes > 0 &&
           pow((failures + 1) / (failures + passes + 2), (double)own->streak) < most_chance;
}

int64_t suspects_take_check(suspects *list, int64_t rank) {
    rank_conduct *own = &list->ranks[rank];
    if (own->checks >= REFUTATIONS_NEEDED || own->checks >= own->condemned_count ||
        (own->passed && own->streak < STREAK_TO_CHECK_A_GOOD_RANK) || !is_unlikely(list, own))
        return -1;
    /* From the end, since the streak may have begun with cases that fail anywhere. */
    return own->condemned[own->condemned_count - 1 - own->checks++];
}

bool suspects_convict(suspects *list, int64_t rank) {
    rank_conduct *own = &list->ranks[rank];
    if (own->refuted < REFUTATIONS_NEEDED || !is_unlikely(list, own))
        return false;
    own->is_aside = true;
    list->witnessed_passes -= own->passed;
    list->witnessed_failures -= own->passed ? own->failed : 0;
    return true;
}
