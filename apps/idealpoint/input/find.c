/* Finds the member whom a user names. */
#include "apps/common/table/text.h"
#include "codes.h"
#include "rollcall.h"

#include <stdio.h>

enum { BY_ID, BY_NAME, BY_WORDS, WAYS, MAX_LISTED = 5 };

static bool matches(const rollcall_list *members, size_t member, const char *wanted, int way) {
    if (way == BY_WORDS)
        return text_has_words(members->names[member], wanted);
    return text_compare((way == BY_ID ? members->ids : members->names)[member], wanted) == 0;
}

int rollcall_find_member(const rollcall_list *members, const char *id_or_name, size_t *member) {
    char copy[1024], listed[MAX_LISTED * 128];
    snprintf(copy, sizeof copy, "%s", id_or_name);
    char *wanted = text_trim(copy);
    codes_spell_whole(wanted);
    for (int way = 0; way < WAYS; way++) {
        size_t found = 0, used = 0;
        for (size_t i = 0; i < members->count; i++) {
            if (!matches(members, i, wanted, way))
                continue;
            *member = i;
            if (found++ < MAX_LISTED)
                used += snprintf(listed + used, sizeof listed - used, "%s%.60s (id %.40s)",
                                 used ? "; " : "", members->names[i], members->ids[i]);
        }
        if (found == 1)
            return 0;
        if (found)
            return INPUT_FAIL("\"%s\" matches %zu members: %s%s; give the id", wanted, found,
                              listed, found > MAX_LISTED ? " and more" : "");
    }
    return INPUT_FAIL("no member has the id or name \"%s\"", wanted);
}
