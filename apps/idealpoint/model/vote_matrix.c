#include "vote_matrix.h"

#include <stdbool.h>
#include <stdlib.h>

static int64_t first_of_group(int64_t *linked, int64_t member) {
    while (linked[member] != member)
        member = linked[member] = linked[linked[member]];
    return member;
}

static void link_voters(const vote_matrix *matrix, int64_t vote, int64_t *linked) {
    int64_t first = -1;
    for (int64_t member = 0; member < matrix->members; member++) {
        if (matrix->choices[member * matrix->votes + vote] == VOTE_MISSING)
            continue;
        int64_t own = first_of_group(linked, member);
        int64_t earlier = first >= 0 && first < own ? first : own;
        linked[own] = linked[first < 0 ? own : first] = earlier;
        first = earlier;
    }
}

static bool has_chosen(const vote_matrix *matrix, int64_t member) {
    for (int64_t vote = 0; vote < matrix->votes; vote++)
        if (matrix->choices[member * matrix->votes + vote] != VOTE_MISSING)
            return true;
    return false;
}

int64_t *vote_matrix_groups(const vote_matrix *matrix, int64_t *count) {
    int64_t *groups = calloc(2 * matrix->members, sizeof *groups);
    *count = 0;
    if (!groups)
        return NULL;
    int64_t *linked = groups + matrix->members;
    for (int64_t member = 0; member < matrix->members; member++)
        linked[member] = member;
    for (int64_t vote = 0; vote < matrix->votes; vote++)
        link_voters(matrix, vote, linked);
    for (int64_t member = 0; member < matrix->members; member++) {
        int64_t first = first_of_group(linked, member);
        if (has_chosen(matrix, member))
            groups[member] = first == member ? ++*count : groups[first];
    }
    return groups;
}
