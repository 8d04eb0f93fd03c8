#include "groups.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MOST_LISTED = 6 };

int groups_find(chamber *house) {
    house->groups = vote_matrix_groups(&house->kept, &house->group_count);
    return house->groups ? 0 : fnc_fail("out of memory for the members");
}

int groups_keep(chamber *house, int64_t group) {
    rollcall *all = &house->all;
    if (group > house->group_count)
        return fnc_fail("--group %" PRId64 ": the members form only %" PRId64 " group%s", group,
                        house->group_count, plural(house->group_count));
    bool *members = calloc(all->members.count + all->votes.count, sizeof *members);
    if (!members)
        return fnc_fail("out of memory for the members");
    bool *votes = members + all->members.count;
    for (int64_t kept = 0; kept < house->kept.members; kept++) {
        int64_t member = house->member_source[kept];
        members[member] = house->groups[kept] == group;
        for (size_t vote = 0; members[member] && vote < all->votes.count; vote++)
            votes[vote] |= all->choices[member * all->votes.count + vote] != VOTE_MISSING;
    }
    rollcall_keep(all, members, votes);
    free(members);
    return 0;
}

void groups_warn(run_context *run, const chamber *house) {
    char listed[MOST_LISTED * 128] = "";
    size_t used = 0;
    for (int64_t group = 1; group <= house->group_count && group <= MOST_LISTED; group++) {
        int64_t size = 0, first = 0;
        for (int64_t member = house->kept.members; member-- > 0;) {
            size += house->groups[member] == group;
            first = house->groups[member] == group ? member : first;
        }
        used += snprintf(listed + used, sizeof listed - used,
                         "%s--group %" PRId64 " (%" PRId64 " members, the first \"%.60s\")",
                         used ? ", " : "", group, size, chamber_member_name(house, first));
    }
    if (house->group_count > 1)
        run_warn(run,
                 "the members form %" PRId64
                 " groups that share no vote, so ideal points cannot be "
                 "compared between groups, and one may be the mirror image of another. Fit each by "
                 "itself: %s%s.",
                 house->group_count, listed, house->group_count > MOST_LISTED ? " and so on" : "");
}
