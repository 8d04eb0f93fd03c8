#include "reader.h"

#include <stdlib.h>
#include <string.h>

/* Marks a choice whose conflict is already counted. A file has fewer lines than this. */
#define CONFLICTED UINT32_MAX

int reader_find_column(const reader *input, const char *flag, const char *name, size_t *column) {
    const table *sheet = &input->sheet;
    *column = input->header_rows == 0 ? TABLE_NONE : table_find_column(sheet, name);
    if (name[strspn(name, "0123456789")] == '\0') {
        size_t number = strtoul(name, NULL, 10);
        /* A number is a position, as messages give it, even where votes are headed 1, 2, 3. */
        *column = number >= 1 && number <= sheet->column_count ? number - 1 : *column;
    }
    if (*column == TABLE_NONE)
        return INPUT_FAIL("%s:%zu: %s names the column \"%s\", which is neither a heading nor a "
                          "number from 1 to %zu",
                          sheet->name, sheet->lines[0], flag, name, sheet->column_count);
    return 0;
}

static size_t find_field(const char *name, const char *const *headings, size_t count) {
    size_t number = name[strspn(name, "0123456789")] ? 0 : strtoul(name, NULL, 10);
    if (number >= 1 && number <= count)
        return number - 1;
    for (size_t field = 0; *name && field < count; field++)
        if (text_compare(headings[field], name) == 0)
            return field;
    return TABLE_NONE;
}

int reader_find_fields(const reader *input, const char *flag, const char *list,
                       const char *const *headings, size_t count, bool or_members,
                       field_list *fields) {
    char copy[1024];
    snprintf(copy, sizeof copy, "%s", list ? list : "");
    *fields = (field_list){0};
    for (char *rest = list ? copy : NULL; rest;) {
        const char *name = text_trim(strsep(&rest, ","));
        size_t field = find_field(name, headings, count);
        if (field == TABLE_NONE && or_members && fields->count == 0 && input->members.cells &&
            table_find_column(&input->members, name) != TABLE_NONE)
            return 0;
        if (field == TABLE_NONE)
            return INPUT_FAIL("%s: %s names the column \"%s\", which is neither a heading nor a "
                              "number from 1 to %zu",
                              input->sheet.name, flag, name, count);
        if (fields->count == MAX_KEY_FIELDS / 2)
            return INPUT_FAIL("%s takes at most %d columns", flag, MAX_KEY_FIELDS / 2);
        fields->at[fields->count++] = field;
    }
    return 0;
}

spelled_fields reader_spell_fields(const char *const *headings, const field_list *fields) {
    spelled_fields list = {""};
    for (size_t i = 0; i < fields->count; i++) {
        const char *heading = headings[fields->at[i]];
        size_t used = strlen(list.text), room = sizeof list.text - used;
        if (*heading && strlen(heading) < 28 && !strpbrk(heading, ",'\n"))
            snprintf(list.text + used, room, "%s%s", i ? "," : "", heading);
        else
            snprintf(list.text + used, room, "%s%zu", i ? "," : "", fields->at[i] + 1);
    }
    return list;
}

int reader_start_choices(reader *input) {
    rollcall *calls = input->result;
    size_t members = calls->members.count, votes = calls->votes.count;
    if (members == 0 || votes == 0)
        return INPUT_FAIL("%s: it holds no choices", input->sheet.name);
    if (members > ROLLCALL_MAX_CHOICES / votes)
        return INPUT_FAIL("%s: %zu members by %zu votes pass the limit of %d choices",
                          input->sheet.name, members, votes, ROLLCALL_MAX_CHOICES);
    calls->choices = calloc(members * votes, sizeof *calls->choices);
    input->set_on_line = calloc(members * votes, sizeof *input->set_on_line);
    return calls->choices && input->set_on_line ? 0 : INPUT_NO_MEMORY(input->sheet.name);
}

static const char *spelled(int choice) {
    return choice == ROLLCALL_YEA ? "yea" : choice == ROLLCALL_NAY ? "nay" : "no choice";
}

int reader_set_choice(reader *input, size_t member, size_t vote, size_t row, size_t column) {
    rollcall *calls = input->result;
    size_t place = member * calls->votes.count + vote, line = input->sheet.lines[row];
    int8_t choice = codes_choice(&input->codes, table_cell(&input->sheet, row, column));
    int8_t *kept = &calls->choices[place];
    uint32_t *earlier = &input->set_on_line[place];
    if (*earlier == 0) {
        *earlier = line;
        *kept = choice;
    }
    if (*kept == choice)
        return 0;
    if (input->conflicts == CONFLICTS_REFUSE)
        return INPUT_FAIL("%s:%zu: member \"%.60s\" has %s on vote \"%.60s\" in column %zu here, "
                          "but %s %s line %u; settle such repeats with --conflicts missing, first "
                          "or last",
                          input->sheet.name, line, calls->members.names[member], spelled(choice),
                          calls->votes.ids[vote], column + 1, spelled(*kept),
                          *earlier == line ? "earlier on" : "on", *earlier);
    input->conflict_count += *earlier != CONFLICTED;
    *earlier = CONFLICTED;
    if (input->conflicts != CONFLICTS_FIRST)
        *kept = input->conflicts == CONFLICTS_LAST ? choice : ROLLCALL_MISSING;
    return 0;
}
