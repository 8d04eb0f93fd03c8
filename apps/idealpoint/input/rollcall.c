/* Tells the layout of a roll-call file and hands it to the reader for that layout. */
#include "rollcall.h"

#include "apps/common/table/number.h"
#include "reader.h"
#include "words.h"

#include <stdlib.h>
#include <string.h>

static const char *const conflict_rules[] = {"refuse", "missing", "first", "last"};

static int parse_settings(reader *input) {
    const rollcall_settings *settings = input->settings;
    if (settings->wide + settings->transpose + (settings->long_columns != NULL) > 1)
        return INPUT_FAIL("give only one of --wide, --transpose and --long");
    while (settings->conflicts &&
           strcmp(settings->conflicts, conflict_rules[input->conflicts]) != 0)
        if (input->conflicts++ == CONFLICTS_LAST)
            return INPUT_FAIL("--conflicts takes refuse, missing, first or last, not \"%s\"",
                              settings->conflicts);
    const char *rows = settings->header_rows;
    if (rows && (!*rows || strlen(rows) > 6 || rows[strspn(rows, "0123456789")]))
        return INPUT_FAIL("--header-rows takes a count of rows, not \"%s\"", rows);
    input->header_rows = rows ? strtoul(rows, NULL, 10) : TABLE_NONE;
    return codes_start(&input->codes, settings->yea, settings->nay);
}

/* Joined files repeat their header, which would otherwise become a member or a vote. */
static void drop_repeated_headers(table *sheet) {
    const codebook no_flags = {0};
    size_t width = sheet->column_count, kept = 1;
    if (codes_kind(&no_flags, sheet->cells[width - 1]) != CELL_OTHER)
        return;
    for (size_t row = 1; row < sheet->row_count; row++) {
        size_t same = 0;
        while (same < width && strcmp(table_cell(sheet, row, same), sheet->cells[same]) == 0)
            same++;
        if (same == width)
            continue;
        memmove(sheet->cells + kept * width, sheet->cells + row * width, width * sizeof(char *));
        sheet->lines[kept++] = sheet->lines[row];
    }
    sheet->skipped_rows += sheet->row_count - kept;
    sheet->row_count = kept;
}

/* Sums of small counts would pass for codes. */
static void drop_total(table *sheet) {
    char *const *last = sheet->cells + (sheet->row_count - 1) * sheet->column_count;
    const char *label = *last[0] || sheet->column_count == 1 ? last[0] : last[1];
    if (sheet->row_count > 1 && words_include(" total totals sum ", label)) {
        sheet->row_count--;
        sheet->skipped_rows++;
    }
}

/* Gives each value one spelling, whichever program saved it. */
static int parse_table(const text *source, const char *delimiter, table *sheet) {
    table_options options = {.delimiter = delimiter, .several_columns = true, .row_names = true};
    int status = table_parse(source, &options, sheet);
    if (status)
        return status;
    for (size_t i = 0; i < sheet->row_count * sheet->column_count; i++) {
        char *cell = sheet->cells[i] = text_trim(sheet->cells[i]);
        if (!cell[0] || !cell[1])
            continue;
        codes_spell_whole(cell);
        char *comma = sheet->decimal_comma ? strchr(cell, ',') : NULL;
        if (comma && number_parse(cell, true, NULL))
            *comma = '.';
    }
    drop_repeated_headers(sheet);
    drop_total(sheet);
    return 0;
}

static bool is_member_table(const table *sheet) {
    return table_find_column(sheet, "nominate_dim1") != TABLE_NONE &&
           text_compare(sheet->cells[sheet->column_count - 1], "nokken_poole_dim2") == 0;
}

static int read_choices(reader *input, const text *source) {
    if (!input->settings->delimiter && ord_recognise(source))
        return ord_read(input, source);
    int status = parse_table(source, input->settings->delimiter, &input->sheet);
    if (!status)
        status = long_read(input);
    if (status || input->layout)
        return status;
    if (is_member_table(&input->sheet))
        return INPUT_FAIL("%s: it is Voteview's table of members; give the table of votes as the "
                          "file, and this one with --members",
                          source->name);
    grid block;
    status = grid_find(input, &block);
    if (!status)
        status = grid_orient(input, &block);
    if (!status)
        status =
            codes_settle(&input->codes, &input->sheet, block.top, block.left, block.right, false);
    if (status)
        return status;
    input->layout = block.transposed ? "transposed" : "wide";
    fprintf(input->remarks, " Choices stand in columns %zu to %zu, below %zu header row%s.",
            block.left + 1, block.right, block.top, plural(block.top));
    return grid_read(input, &block);
}

static int read_members(reader *input, const text *source) {
    table members;
    int status = parse_table(source, NULL, &members);
    if (!status)
        status = members_join(input, &members);
    table_free(&members);
    return status;
}

static void add_last_remarks(const reader *input) {
    size_t conflicts = input->conflict_count, skipped = input->sheet.skipped_rows;
    if (conflicts)
        fprintf(input->remarks, " Settled %zu conflicting choice%s by --conflicts %s.", conflicts,
                plural(conflicts), conflict_rules[input->conflicts]);
    if (skipped)
        fprintf(input->remarks, " Skipped %zu line%s of titles, totals or notes.", skipped,
                plural(skipped));
}

static int write_notes(const reader *input, const char *remarks) {
    const table *sheet = &input->sheet;
    rollcall *calls = input->result;
    size_t size;
    FILE *notes = open_memstream(&calls->notes, &size);
    if (!notes)
        return INPUT_NO_MEMORY(sheet->name);
    fprintf(notes, "Read %zu member%s and %zu vote%s from %s (%s, ", calls->members.count,
            plural(calls->members.count), calls->votes.count, plural(calls->votes.count),
            sheet->name, input->layout);
    if (sheet->delimiter)
        fprintf(notes, "%s, ", table_delimiter_description(sheet->delimiter));
    fprintf(notes, "%s; ", sheet->encoding);
    codes_describe(&input->codes, notes);
    fputs(").", notes);
    if (*remarks)
        fprintf(notes, "\n%s", remarks + 1);
    return fclose(notes) == 0 ? 0 : INPUT_NO_MEMORY(sheet->name);
}

int rollcall_parse(const text *source, const text *members, const rollcall_settings *settings,
                   rollcall *result) {
    *result = (rollcall){0};
    char *remarks = NULL;
    size_t size;
    reader input = {
        .settings = settings, .result = result, .remarks = open_memstream(&remarks, &size)};
    if (!input.remarks)
        return INPUT_NO_MEMORY(source->name);
    int status = parse_settings(&input);
    if (!status)
        status = read_choices(&input, source);
    if (!status && members)
        status = read_members(&input, members);
    if (!status)
        add_last_remarks(&input);
    if (fclose(input.remarks) != 0 && !status)
        status = INPUT_NO_MEMORY(source->name);
    if (!status)
        status = write_notes(&input, remarks);
    free(remarks);
    free(input.set_on_line);
    codes_free(&input.codes);
    table_free(&input.sheet);
    if (status)
        rollcall_free(result);
    return status;
}

int rollcall_read(const char *path, const rollcall_settings *settings, rollcall *result) {
    const rollcall_settings defaults = {0};
    settings = settings ? settings : &defaults;
    *result = (rollcall){0};
    text source, members = {0};
    int status = text_read(path, settings->encoding, &source);
    if (!status && settings->members)
        status = text_read(settings->members, settings->encoding, &members);
    if (!status)
        status = rollcall_parse(&source, settings->members ? &members : NULL, settings, result);
    text_free(&source);
    text_free(&members);
    return status;
}

static void free_strings(char **strings, size_t count) {
    for (size_t i = 0; strings && i < count; i++)
        free(strings[i]);
    free(strings);
}

static void free_list(rollcall_list *list) {
    free_strings(list->ids, list->count);
    free_strings(list->names, list->count);
    free_strings(list->column_names, list->column_count);
    free_strings(list->cells, list->count * list->column_count);
}

void rollcall_free(rollcall *calls) {
    free_list(&calls->members);
    free_list(&calls->votes);
    free(calls->choices);
    free(calls->notes);
    *calls = (rollcall){0};
}
