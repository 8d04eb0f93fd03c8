/* Reads a table that has a row for each member and a column for each vote, or the reverse. */
#include "listing.h"
#include "reader.h"
#include "words.h"

#include <stdlib.h>

/* The members or the votes. Their fields are labels, except for a run that holds the choices. */
typedef struct side {
    listing records;
    bool members;
    size_t field_count, first_choice, end_of_choices;
    size_t id, name; /* fields, or TABLE_NONE */
} side;

static bool is_label(const side *axis, size_t field) {
    return field < axis->first_choice || field >= axis->end_of_choices;
}

/* The first row heads the columns. A later header row is headed by its own first label. */
static const char *heading(const side *axis, const grid *block, size_t field) {
    const table *sheet = axis->records.sheet;
    if (!axis->records.by_column)
        return block->top ? table_cell(sheet, 0, field) : "";
    for (size_t column = 0; field > 0 && column < sheet->column_count; column++)
        if (!grid_has_column(block, column) && *table_cell(sheet, field, column))
            return table_cell(sheet, field, column);
    return "";
}

static size_t best_field(const side *axis, const grid *block, const char *words) {
    size_t best = TABLE_NONE, best_rank = SIZE_MAX;
    for (size_t field = 0; field < axis->field_count; field++) {
        size_t rank =
            is_label(axis, field) ? words_rank(heading(axis, block, field), words) : SIZE_MAX;
        if (rank < best_rank) {
            best = field;
            best_rank = rank;
        }
    }
    return best;
}

static void choose_id_and_name(side *axis, const grid *block) {
    axis->id =
        best_field(axis, block, axis->members ? WORDS_MEMBER_ID " id " : WORDS_VOTE_ID WORDS_ID);
    axis->name = best_field(axis, block,
                            axis->members ? WORDS_NAME WORDS_MEMBER_NAME " country "
                                          : WORDS_NAME WORDS_VOTE_NAME);
    for (size_t field = 0; axis->name == TABLE_NONE && field < axis->first_choice; field++)
        if (field != axis->id && !words_is_label(heading(axis, block, field)) &&
            !listing_is_numeric(&axis->records, field))
            axis->name = field;
    if (axis->id != TABLE_NONE || axis->first_choice == 0)
        return;
    /* The heading of a vote's column is its key, and so is a number that stands first. */
    bool may_be_id = axis->name == 0 || !words_is_label(heading(axis, block, 0));
    if ((axis->records.by_column && !axis->members) ||
        (may_be_id && listing_is_numeric(&axis->records, 0)) ||
        (!axis->members && words_include(" vote ", heading(axis, block, 0))))
        axis->id = 0;
    else if (axis->name == TABLE_NONE)
        axis->name = 0;
}

/* Records with one id are one entry. Without ids, only exact copies that bear a name are. */
static int group(side *axis, const grid *block, size_t *keys, size_t *id_count) {
    size_t count = 0;
    int status = 0;
    if (axis->id == TABLE_NONE) {
        for (; axis->name != TABLE_NONE && count < axis->field_count; count++)
            keys[count] = count;
        return listing_group(&axis->records, keys, count);
    }
    for (size_t field = 0; !status && !axis->members && field < axis->field_count; field++) {
        if (!is_label(axis, field) || field == axis->id ||
            !words_include(WORDS_VOTE_PERIOD, heading(axis, block, field)))
            continue;
        status = listing_group(&axis->records, &field, 1);
        if (axis->records.entries > 1)
            keys[count++] = field;
    }
    keys[count++] = axis->id;
    *id_count = count;
    if (!status)
        status =
            listing_require_filled(&axis->records, axis->id, axis->members ? "member" : "vote");
    return status ? status : listing_group(&axis->records, keys, count);
}

static int check_labels_agree(const reader *input, const side *axis, size_t field) {
    const listing *from = &axis->records;
    size_t record = axis->id == TABLE_NONE ? TABLE_NONE : listing_find_variation(from, field);
    if (record == TABLE_NONE || input->conflicts != CONFLICTS_REFUSE)
        return 0;
    return listing_refuse_variation(from, record, axis->id, field);
}

static int remark_on_repeats(const reader *input, const side *axis) {
    const listing *from = &axis->records;
    size_t merged = from->count - from->entries;
    if (merged)
        fprintf(input->remarks, " Merged %zu repeated %s%s.", merged,
                from->by_column ? "column" : "row", plural(merged));
    if (!axis->members || axis->id != TABLE_NONE || axis->name == TABLE_NONE)
        return 0;
    listing names = {from->sheet, from->by_column, from->first, from->count, NULL, NULL, 0};
    int status = listing_group(&names, &axis->name, 1);
    size_t namesakes = from->entries - names.entries;
    if (!status && namesakes)
        fprintf(input->remarks, " Kept %zu member%s apart from another of the same name.",
                namesakes, plural(namesakes));
    listing_free(&names);
    return status;
}

static int list_side(reader *input, side *axis, const grid *block) {
    rollcall_list *list = axis->members ? &input->result->members : &input->result->votes;
    size_t id_count = 0, *keys = calloc(axis->field_count, sizeof *keys);
    if (!keys)
        return INPUT_NO_MEMORY(input->sheet.name);
    choose_id_and_name(axis, block);
    int status = group(axis, block, keys, &id_count);
    if (!status)
        status = listing_make(&axis->records, keys, id_count, axis->name, list);
    free(keys);
    for (size_t field = 0; !status && field < axis->field_count; field++) {
        if (!is_label(axis, field) || field == axis->id)
            continue;
        status = check_labels_agree(input, axis, field);
        if (!status && field != axis->name)
            status = listing_add_column(&axis->records, field, heading(axis, block, field), list);
    }
    if (axis->members)
        input->members_have_ids = axis->id != TABLE_NONE;
    return status ? status : remark_on_repeats(input, axis);
}

static int copy_choices(reader *input, const grid *block, const listing *rows,
                        const listing *columns) {
    int status = reader_start_choices(input);
    for (size_t i = 0; !status && i < rows->count; i++) {
        for (size_t j = 0; !status && j < columns->count; j++) {
            size_t across = rows->entry_of[i], down = columns->entry_of[j];
            status = reader_set_choice(input, block->transposed ? down : across,
                                       block->transposed ? across : down, block->top + i,
                                       block->left + j);
        }
    }
    return status;
}

int grid_read(reader *input, const grid *block) {
    const table *sheet = &input->sheet;
    side rows = {
        .records = {.sheet = sheet, .first = block->top, .count = sheet->row_count - block->top},
        .members = !block->transposed,
        .field_count = sheet->column_count,
        .first_choice = block->left,
        .end_of_choices = block->right};
    side columns = {.records = {.sheet = sheet,
                                .by_column = true,
                                .first = block->left,
                                .count = block->right - block->left},
                    .members = block->transposed,
                    .field_count = sheet->row_count,
                    .first_choice = block->top,
                    .end_of_choices = sheet->row_count};
    int status = list_side(input, &rows, block);
    if (!status)
        status = list_side(input, &columns, block);
    if (!status)
        status = copy_choices(input, block, &rows.records, &columns.records);
    listing_free(&rows.records);
    listing_free(&columns.records);
    return status;
}
