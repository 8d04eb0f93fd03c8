/* Groups of members who share no vote, such as two chambers. The choices say nothing of how one
 * group lies beside another. */
#ifndef APPS_IDEALPOINT_GROUPS_H
#define APPS_IDEALPOINT_GROUPS_H

#include "apps/common/run.h"
#include "chamber.h"

/* Fills house->groups and group_count, after chamber_select. Fails as fnc_fail does. */
int groups_find(chamber *house);

/* Takes all other members and their votes out of house->all, for a new chamber_select. */
int groups_keep(chamber *house, int64_t group);

void groups_warn(run_context *run, const chamber *house);

#endif
