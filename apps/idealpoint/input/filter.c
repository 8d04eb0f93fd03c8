/* --where COLUMN=VALUE,...: keeps the rows, members or votes that meet every condition. A further
 * value with no "=" is one more that its column may have, and "!=" leaves values out. */
#include "reader.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_VALUES = 64 };

typedef struct condition {
    const char *column;
    bool excludes;
    const char *values[MOST_VALUES];
    size_t value_count;
} condition;

typedef int condition_fn(reader *input, const condition *test, size_t top);

static bool passes(const condition *test, const char *cell) {
    for (size_t i = 0; i < test->value_count; i++)
        if (text_compare(test->values[i], cell) == 0)
            return !test->excludes;
    return test->excludes;
}

static int for_each_condition(reader *input, condition_fn *apply, size_t top) {
    const char *where = input->settings->where;
    char copy[2048];
    condition test = {0};
    if (where && snprintf(copy, sizeof copy, "%s", where) >= (int)sizeof copy)
        return INPUT_FAIL("--where is too long");
    for (char *rest = where ? copy : NULL; rest;) {
        char *item = strsep(&rest, ","), *equals = strchr(item, '=');
        if (equals) {
            bool excludes = equals > item && equals[-1] == '!';
            equals[-excludes] = '\0';
            const char *column = text_trim(item);
            bool goes_on =
                test.column && !text_compare(test.column, column) && test.excludes == excludes;
            if (test.column && !goes_on)
                FNC_TRY(apply(input, &test, top));
            test = goes_on ? test : (condition){.column = column, .excludes = excludes};
            item = equals + 1;
        }
        if (!test.column || !*test.column || test.value_count == MOST_VALUES)
            return INPUT_FAIL("--where takes COLUMN=VALUE or COLUMN!=VALUE, with up to %d values, "
                              "not \"%s\"",
                              MOST_VALUES, where);
        item = text_trim(item);
        codes_spell_whole(item);
        test.values[test.value_count++] = item;
    }
    return test.column ? apply(input, &test, top) : 0;
}

static size_t sheet_column(const reader *input, const condition *test) {
    size_t column;
    return reader_find_column(input, "--where", test->column, &column) ? TABLE_NONE : column;
}

static int report(const reader *input, const condition *test, size_t kept, size_t count,
                  const char *what, const char *example) {
    if (kept == 0)
        return INPUT_FAIL("%s: --where keeps no %s; the column %s has values such as \"%.60s\"",
                          input->sheet.name, what, test->column, example);
    fprintf(input->remarks, " Kept %zu of %zu %ss by their %s.", kept, count, what, test->column);
    return 0;
}

static int keep_rows(reader *input, const condition *test, size_t top) {
    table *sheet = &input->sheet;
    size_t column = sheet_column(input, test), width = sheet->column_count, kept = top;
    if (column == TABLE_NONE)
        return 0;
    const char *example = table_cell(sheet, top, column);
    for (size_t row = top; row < sheet->row_count; row++) {
        if (!passes(test, table_cell(sheet, row, column)))
            continue;
        memmove(sheet->cells + kept * width, sheet->cells + row * width, width * sizeof(char *));
        sheet->lines[kept++] = sheet->lines[row];
    }
    size_t count = sheet->row_count - top;
    sheet->row_count = kept;
    return report(input, test, kept - top, count, "row", example);
}

static int keep_entries(reader *input, const condition *test, size_t top) {
    (void)top;
    rollcall *calls = input->result;
    if (sheet_column(input, test) != TABLE_NONE)
        return 0;
    bool of_members = rollcall_find_column(&calls->members, test->column) != SIZE_MAX;
    const rollcall_list *list = of_members ? &calls->members : &calls->votes;
    size_t column = rollcall_find_column(list, test->column), kept = 0;
    if (column == SIZE_MAX)
        return INPUT_FAIL(
            "%s: --where names \"%s\", which is no column of the votes or the members",
            input->sheet.name, test->column);
    bool *marked = calloc(list->count, sizeof *marked);
    if (!marked)
        return INPUT_NO_MEMORY(input->sheet.name);
    for (size_t entry = 0; entry < list->count; entry++)
        kept += marked[entry] = passes(test, list->cells[entry * list->column_count + column]);
    int status =
        report(input, test, kept, list->count, of_members ? "member" : "vote", list->cells[column]);
    if (!status)
        rollcall_keep(calls, of_members ? marked : NULL, of_members ? NULL : marked);
    free(marked);
    return status;
}

int filter_rows(reader *input, size_t top) {
    return for_each_condition(input, keep_rows, top);
}

int filter_lists(reader *input) {
    return for_each_condition(input, keep_entries, 0);
}

static void keep_in_list(rollcall_list *list, const bool *marked) {
    size_t kept = 0, width = list->column_count;
    for (size_t entry = 0; entry < list->count; entry++) {
        if (marked && !marked[entry]) {
            free(list->ids[entry]);
            free(list->names[entry]);
            for (size_t i = 0; i < width; i++)
                free(list->cells[entry * width + i]);
            continue;
        }
        list->ids[kept] = list->ids[entry];
        list->names[kept] = list->names[entry];
        for (size_t i = 0; i < width; i++)
            list->cells[kept * width + i] = list->cells[entry * width + i];
        kept++;
    }
    list->count = kept;
}

void rollcall_keep(rollcall *calls, const bool *members, const bool *votes) {
    int8_t *next = calls->choices;
    for (size_t member = 0; member < calls->members.count; member++)
        for (size_t vote = 0; vote < calls->votes.count; vote++)
            if ((!members || members[member]) && (!votes || votes[vote]))
                *next++ = calls->choices[member * calls->votes.count + vote];
    keep_in_list(&calls->members, members);
    keep_in_list(&calls->votes, votes);
}
