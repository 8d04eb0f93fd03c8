#include "chamber.h"

#include <funcentric.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert((int)ROLLCALL_YEA == VOTE_YEA && (int)ROLLCALL_NAY == VOTE_NAY &&
                   (int)ROLLCALL_MISSING == VOTE_MISSING,
               "choices pass from the reader to the model unchanged");

static char *numbered(const char *prefix, size_t number) {
    char *text;
    return asprintf(&text, "%s%zu", prefix, number) < 0 ? NULL : text;
}

static bool make_labels(rollcall_list *list, size_t count, const char *prefix) {
    list->ids = calloc(count, sizeof *list->ids);
    list->names = calloc(count, sizeof *list->names);
    if (!list->ids || !list->names)
        return false;
    list->count = count;
    for (size_t i = 0; i < count; i++) {
        list->ids[i] = numbered("", i + 1);
        list->names[i] = numbered(prefix, i + 1);
        if (!list->ids[i] || !list->names[i])
            return false;
    }
    return true;
}

int chamber_simulate(chamber *house, int64_t members, int64_t votes, int64_t dims, uint64_t seed) {
    int status = simulate_legislature(members, votes, dims, seed, &house->truth);
    if (status)
        return status;
    rollcall *all = &house->all;
    all->choices = malloc(members * votes);
    if (!all->choices || !make_labels(&all->members, members, "Member ") ||
        !make_labels(&all->votes, votes, "Vote "))
        return fnc_fail("out of memory for the simulated legislature");
    memcpy(all->choices, house->truth.matrix.choices, members * votes);
    return 0;
}

static int8_t choice_of(const rollcall *all, size_t member, size_t vote) {
    return all->choices[member * all->votes.count + vote];
}

static void count_choice(vote_tally *tally, int8_t choice) {
    tally->yeas += choice == VOTE_YEA;
    tally->nays += choice == VOTE_NAY;
}

static void select_votes(chamber *house, int64_t lop) {
    for (size_t vote = 0; vote < house->all.votes.count; vote++) {
        vote_tally tally = {0};
        for (size_t member = 0; member < house->all.members.count; member++)
            count_choice(&tally, choice_of(&house->all, member, vote));
        if (tally.yeas > lop && tally.nays > lop)
            house->vote_source[house->kept.votes++] = (int64_t)vote;
    }
}

static void select_members(chamber *house, int64_t min_votes) {
    vote_matrix *kept = &house->kept;
    for (size_t member = 0; member < house->all.members.count; member++) {
        int8_t *row = kept->choices + kept->members * kept->votes;
        vote_tally tally = {0};
        for (int64_t vote = 0; vote < kept->votes; vote++) {
            row[vote] = choice_of(&house->all, member, house->vote_source[vote]);
            count_choice(&tally, row[vote]);
        }
        if (tally.yeas + tally.nays < min_votes)
            continue;
        for (int64_t vote = 0; vote < kept->votes; vote++)
            count_choice(&house->vote_tallies[vote], row[vote]);
        house->observed += tally.yeas + tally.nays;
        house->member_tallies[kept->members] = tally;
        house->member_source[kept->members++] = (int64_t)member;
    }
}

static void free_selection(chamber *house) {
    free(house->kept.choices);
    free(house->member_source);
    free(house->vote_source);
    free(house->member_tallies);
    free(house->vote_tallies);
    free(house->groups);
    *house = (chamber){.all = house->all, .truth = house->truth};
}

int chamber_select(chamber *house, int64_t lop, int64_t min_votes) {
    free_selection(house);
    size_t members = house->all.members.count, votes = house->all.votes.count;
    if (members == 0 || votes == 0)
        return fnc_fail("there are no members or no votes");
    house->member_source = calloc(members, sizeof(int64_t));
    house->vote_source = calloc(votes, sizeof(int64_t));
    house->member_tallies = calloc(members, sizeof(vote_tally));
    house->vote_tallies = calloc(votes, sizeof(vote_tally));
    house->kept.choices = calloc(members, votes);
    if (!house->member_source || !house->vote_source || !house->member_tallies ||
        !house->vote_tallies || !house->kept.choices)
        return fnc_fail("out of memory for the votes");

    select_votes(house, lop);
    if (house->kept.votes == 0)
        return fnc_fail("no vote is left: none of the %zu has both more than %" PRId64
                        " yeas and more than %" PRId64 " nays; %s",
                        votes, lop, lop, lop ? "lower --lop" : "check --yea and --nay");
    select_members(house, min_votes);
    if (house->kept.members < 2)
        return fnc_fail("fewer than 2 members made %" PRId64 " or more choices in the %" PRId64
                        " votes kept; lower --min-votes",
                        min_votes, house->kept.votes);
    return 0;
}

int chamber_find_member(const chamber *house, const char *id_or_name, int64_t *member) {
    const rollcall_list *members = &house->all.members;
    size_t found;
    if (rollcall_find_member(members, id_or_name, &found))
        return FNC_ERROR_ARGUMENT;
    for (*member = 0; *member < house->kept.members; ++*member)
        if (house->member_source[*member] == (int64_t)found)
            return 0;
    return fnc_fail("%s (id %s) was dropped for making fewer than --min-votes choices",
                    members->names[found], members->ids[found]);
}

const char *chamber_member_name(const chamber *house, int64_t kept_member) {
    return house->all.members.names[house->member_source[kept_member]];
}

void chamber_free(chamber *house) {
    rollcall_free(&house->all);
    simulation_free(&house->truth);
    free_selection(house);
    *house = (chamber){0};
}
