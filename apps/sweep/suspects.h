/* Finds the ranks that fail cases which other ranks pass. */
#ifndef APPS_SWEEP_SUSPECTS_H
#define APPS_SWEEP_SUSPECTS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct rank_conduct {
    int64_t passed, failed;
    /* Since it last passed a case: the attempts that it failed, how many of those cases then passed
     * elsewhere, how many were run again only to see that, and the cases that it failed for good.
     */
    int64_t streak, refuted, checks;
    int32_t *condemned;
    int64_t condemned_count;
    bool is_aside;
} rank_conduct;

typedef struct suspects {
    rank_conduct *ranks;
    int64_t count;
    /* The attempts of the ranks that have passed a case and are not set aside. */
    int64_t witnessed_passes, witnessed_failures;
} suspects;

int suspects_open(suspects *list, int64_t ranks);
void suspects_close(suspects *list);

void suspects_note_pass(suspects *list, int64_t rank);
void suspects_note_failure(suspects *list, int64_t rank);
int suspects_note_condemned(suspects *list, int64_t rank, int64_t index);

/* A case that failed on `rank` has passed on another. */
void suspects_note_refuted(suspects *list, int64_t rank);

/* A case that the rank condemned and that should be tried elsewhere to test it, or -1. */
int64_t suspects_take_check(suspects *list, int64_t rank);

/* Sets the rank aside if the evidence is now enough, and returns whether it did. */
bool suspects_convict(suspects *list, int64_t rank);

#endif
