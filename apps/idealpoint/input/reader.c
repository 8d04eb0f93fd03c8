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
