/* libFuzzer target for the roll-call readers. A form feed starts the --members table. */
#include "apps/idealpoint/input/reader.h"

#include <stdlib.h>
#include <string.h>

static const rollcall_settings flags[] = {
    {.wide = true, .conflicts = "first"},
    {.transpose = true, .conflicts = "last"},
    {.long_columns = "1,2,3", .conflicts = "missing"},
    {.yea = "1,y", .nay = "2,n", .header_rows = "2"},
    {.first_choice = "2", .last_choice = "4", .header_rows = "0"},
    {.member_key = "1,2", .name = "2", .party = "3", .switchers = "split"},
    {.long_columns = "2,1,4", .vote_key = "1,3", .where = "2!=x,party=p,q"},
    {0}};

static void check_list(const rollcall_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        if (!*list->ids[i] || !*list->names[i])
            abort();
        for (size_t j = 0; j < i; j++)
            if (strcmp(list->ids[i], list->ids[j]) == 0)
                abort();
    }
    for (size_t i = 0; i < list->count * list->column_count; i++)
        if (!list->cells[i])
            abort();
}

static void check(const rollcall *calls) {
    check_list(&calls->members);
    check_list(&calls->votes);
    for (size_t i = 0; i < calls->members.count * calls->votes.count; i++)
        if (abs(calls->choices[i]) > 1)
            abort();
    size_t member;
    rollcall_find_member(&calls->members, calls->members.names[0], &member);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    const uint8_t *split = size ? memchr(bytes, '\f', size) : NULL;
    size_t first = split ? (size_t)(split - bytes) : size;
    text source, members = {0};
    int status = text_decode("votes", bytes, first, NULL, &source);
    if (!status && split)
        status = text_decode("members", split + 1, size - first - 1, NULL, &members);
    for (size_t i = 0; !status && i < sizeof flags / sizeof *flags; i++) {
        rollcall calls;
        if (rollcall_parse(&source, split ? &members : NULL, &flags[i], &calls) == 0)
            check(&calls);
        rollcall_free(&calls);
    }
    text_free(&source);
    text_free(&members);
    return 0;
}
