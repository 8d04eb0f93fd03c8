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
    input->splits_switchers = settings->switchers && strcmp(settings->switchers, "split") == 0;
    if (settings->switchers && !input->splits_switchers &&
        strcmp(settings->switchers, "merge") != 0)
        return INPUT_FAIL("--switchers takes merge or split, not \"%s\"", settings->switchers);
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

static int read_grid(reader *input, const grid *block) {
    FNC_TRY(filter_rows(input, block->top));
    FNC_TRY(
        codes_settle(&input->codes, &input->sheet, block->top, block->left, block->right, false));
    return grid_read(input, block);
}

/* Leaves input->layout NULL if the text is of another kind. */
static int read_digit_runs(reader *input, const text *source) {
    const rollcall_settings *settings = input->settings;
    if (settings->delimiter || settings->long_columns || settings->header_rows ||
        settings->first_choice || settings->last_choice || source->delimiter)
        return 0;
    text csv;
    int status = digit_runs_to_csv(source, &csv);
    if (!status && csv.data) {
        input->layout = "a name and a run of digits on each line";
        status = parse_table(&csv, NULL, &input->sheet);
        input->sheet.delimiter = '\0';
    }
    text_free(&csv);
    grid block = {.left = 1, .right = input->sheet.column_count, .transposed = settings->transpose};
    return status || !input->layout ? status : read_grid(input, &block);
}

static int read_choices(reader *input, const text *source) {
    if (!input->settings->delimiter && ord_recognise(source))
        return ord_read(input, source);
    FNC_TRY(read_digit_runs(input, source));
    if (input->layout)
        return 0;
    FNC_TRY(parse_table(source, input->settings->delimiter, &input->sheet));
    FNC_TRY(long_read(input));
    if (input->layout)
        return 0;
    if (is_member_table(&input->sheet))
        return INPUT_FAIL("%s: it is Voteview's table of members; give the table of votes as the "
                          "file, and this one with --members",
                          source->name);
    grid block;
    FNC_TRY(grid_find(input, &block));
    FNC_TRY(grid_orient(input, &block));
    input->layout = block.transposed ? "transposed" : "wide";
    fprintf(input->remarks, " Choices stand in columns %zu to %zu, below %zu header row%s.",
            block.left + 1, block.right, block.top, plural(block.top));
    return read_grid(input, &block);
}

static void warn_of_encoding(const reader *input, const text *source) {
    if (source && source->is_guessed)
        fprintf(input->warnings,
                " %s is not UTF-8, and looks like %s, which it was read as. If names come out "
                "wrong, give --encoding CP932, EUC-JP, CP949, GBK or BIG5.",
                source->name, source->encoding);
}

static int read_everything(reader *input, const text *source, const text *members) {
    rollcall *calls = input->result;
    warn_of_encoding(input, source);
    warn_of_encoding(input, members);
    FNC_TRY(parse_settings(input));
    if (members)
        FNC_TRY(parse_table(members, NULL, &input->members));
    FNC_TRY(read_choices(input, source));
    if (members)
        FNC_TRY(members_join(input));
    FNC_TRY(filter_lists(input));
    return list_number_repeated_ids(&calls->members) && list_number_repeated_ids(&calls->votes)
               ? 0
               : INPUT_NO_MEMORY(source->name);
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
    size_t sizes[2];
    reader input = {.settings = settings,
                    .result = result,
                    .remarks = open_memstream(&remarks, &sizes[0]),
                    .warnings = open_memstream(&result->warnings, &sizes[1])};
    int status = input.remarks && input.warnings ? read_everything(&input, source, members)
                                                 : INPUT_NO_MEMORY(source->name);
    if (!status)
        add_last_remarks(&input);
    bool is_lost = input.remarks && fclose(input.remarks) != 0;
    if (((input.warnings && fclose(input.warnings) != 0) || is_lost) && !status)
        status = INPUT_NO_MEMORY(source->name);
    if (!status && *result->warnings)
        memmove(result->warnings, result->warnings + 1, sizes[1]);
    if (!status)
        status = write_notes(&input, remarks);
    free(remarks);
    free(input.set_on_line);
    codes_free(&input.codes);
    table_free(&input.sheet);
    table_free(&input.members);
    if (status)
        rollcall_free(result);
    return status;
}

int rollcall_read(const char *path, const rollcall_settings *settings, rollcall *result) {
    const rollcall_settings defaults = {0};
    settings = settings ? settings : &defaults;
    *result = (rollcall){0};
    const char *encoding = settings->encoding ? settings->encoding : TEXT_MAY_BE_ASIAN;
    text source, members = {0};
    int status = text_read(path, encoding, &source);
    if (!status && settings->members)
        status = text_read(settings->members, encoding, &members);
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
    free(calls->warnings);
    *calls = (rollcall){0};
}
