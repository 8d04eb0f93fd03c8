/* Which colour each member has in the pictures. */
#ifndef APPS_IDEALPOINT_PARTIES_H
#define APPS_IDEALPOINT_PARTIES_H

#include "apps/common/report/plot.h"
#include "chamber.h"

typedef struct party_list {
    const chamber *house;
    const char *heading; /* of the column that gives the parties; NULL if none does */
    size_t column;
    int count;
    const char *names[PLOT_COLOURS]; /* the largest parties */
    bool has_others;
} party_list;

party_list parties_find(const chamber *house);

/* A place in `names`, or `count` for any other party or none. */
int party_of(const party_list *parties, int64_t kept_member);

const char *party_label(const party_list *parties, int party);

#endif
