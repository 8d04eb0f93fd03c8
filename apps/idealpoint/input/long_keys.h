/* Finds the members of a long table. A key is judged by its clashes: a member has one row in a
 * vote. */
#ifndef APPS_IDEALPOINT_INPUT_LONG_KEYS_H
#define APPS_IDEALPOINT_INPUT_LONG_KEYS_H

#include "people.h"

typedef struct long_table {
    people who;
    listing members, votes; /* of the same rows */
    field_list vote_key;
    size_t member, vote, choice; /* the columns of --long, or those that the headings suggest */
    size_t *by_vote;             /* the rows, with those of each vote together */
    size_t *last_row;            /* room for a row of each member */
} long_table;

/* Groups the rows into members, once they are grouped into votes. */
int long_find_members(long_table *rows);

/* Marks the members who have several rows in one vote, and counts the rows beyond the first. Unless
 * `field` is TABLE_NONE, only rows that differ in it count. */
size_t long_mark_clashes(long_table *rows, size_t field);

/* After a conflict: if one more column in a key would settle it, fails with that advice, and
 * otherwise as before. */
int long_advise_key(long_table *rows);

#endif
