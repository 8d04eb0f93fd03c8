/* show_rollcall FILE [FLAG...] prints the roll calls as JSON, and the notes on standard error.
 * It takes the input flags of funcentric idealpoint, and --find ID_OR_NAME. */
#include "apps/idealpoint/input/rollcall.h"
#include "tests/apps/table/json.h"

#include <string.h>

static void print_list(const char *title, const rollcall_list *list) {
    printf("\"%s\": {\"ids\": ", title);
    print_strings(list->ids, 0, list->count);
    fputs(",\n\"names\": ", stdout);
    print_strings(list->names, 0, list->count);
    fputs(",\n\"columns\": ", stdout);
    print_strings(list->column_names, 0, list->column_count);
    fputs(",\n\"cells\": ", stdout);
    print_strings(list->cells, 0, list->count * list->column_count);
    fputs("},\n", stdout);
}

static void print_choices(const rollcall *calls) {
    fputs("\"choices\": [", stdout);
    for (size_t member = 0; member < calls->members.count; member++) {
        fputs(member ? ",\n\"" : "\"", stdout);
        for (size_t vote = 0; vote < calls->votes.count; vote++)
            putchar("N.Y"[1 + calls->choices[member * calls->votes.count + vote]]);
        putchar('"');
    }
    putchar(']');
}

int main(int argc, char **argv) {
    rollcall_settings settings = {0};
    const char *wanted = NULL;
    const struct {
        const char *flag, **value;
    } flags[] = {{"--members", &settings.members},
                 {"--yea", &settings.yea},
                 {"--nay", &settings.nay},
                 {"--long", &settings.long_columns},
                 {"--member-key", &settings.member_key},
                 {"--vote-key", &settings.vote_key},
                 {"--name", &settings.name},
                 {"--party", &settings.party},
                 {"--switchers", &settings.switchers},
                 {"--where", &settings.where},
                 {"--header-rows", &settings.header_rows},
                 {"--first-choice", &settings.first_choice},
                 {"--last-choice", &settings.last_choice},
                 {"--conflicts", &settings.conflicts},
                 {"--encoding", &settings.encoding},
                 {"--delimiter", &settings.delimiter},
                 {"--find", &wanted}};
    for (int i = 2; i < argc; i++) {
        settings.wide |= strcmp(argv[i], "--wide") == 0;
        settings.transpose |= strcmp(argv[i], "--transpose") == 0;
        for (size_t j = 0; j < sizeof flags / sizeof *flags; j++)
            if (strcmp(argv[i], flags[j].flag) == 0)
                *flags[j].value = argv[i + 1];
    }
    rollcall calls;
    if (argc < 2 || rollcall_read(argv[1], &settings, &calls) != 0)
        return print_refusal();
    size_t found = 0;
    int status = wanted ? rollcall_find_member(&calls.members, wanted, &found) : 0;
    if (status == 0) {
        printf("{\"found\": %zu,\n", found);
        print_list("members", &calls.members);
        print_list("votes", &calls.votes);
        print_choices(&calls);
        puts("}");
        fprintf(stderr, "%s\n%s%s", calls.notes, *calls.warnings ? "warning: " : "",
                calls.warnings);
    }
    rollcall_free(&calls);
    return status ? print_refusal() : 0;
}
