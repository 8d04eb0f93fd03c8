/* The members and votes of a run: all those read or simulated, and those kept for the model. */
#ifndef APPS_IDEALPOINT_CHAMBER_H
#define APPS_IDEALPOINT_CHAMBER_H

#include "input/rollcall.h"
#include "model/simulate.h"
#include "model/vote_matrix.h"

typedef struct vote_tally {
    int64_t yeas, nays;
} vote_tally;

typedef struct chamber {
    rollcall all;
    simulation truth; /* of `all`; zeroed unless simulated */

    vote_matrix kept;
    int64_t *member_source, *vote_source; /* where each one kept stands in `all` */
    vote_tally *member_tallies, *vote_tallies;
    int64_t observed;
    int64_t *groups, group_count; /* as vote_matrix_groups gives them */
    const char *party_heading;    /* from --party, or NULL */
} chamber;

/* Fills `all` and `truth`. The functions here fail as fnc_fail does. */
int chamber_simulate(chamber *house, int64_t members, int64_t votes, int64_t dims, uint64_t seed);

/* Fills the rest afresh, up to the groups: drops votes whose minority is at most `lop`, and then
 * members with fewer than `min_votes` choices in the votes that are left. */
int chamber_select(chamber *house, int64_t lop, int64_t min_votes);

/* A member's place among those kept. */
int chamber_find_member(const chamber *house, const char *id_or_name, int64_t *member);

const char *chamber_member_name(const chamber *house, int64_t kept_member);

void chamber_free(chamber *house);

#endif
