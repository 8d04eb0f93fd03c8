/* Reads a table that has a row for each member and a column for each vote, or the reverse. */
#include "people.h"
#include "words.h"

#include <stdlib.h>

/* The members or the votes. Their fields are labels, except for a run that holds the choices. */
typedef struct side {
    listing *records;
    size_t field_count, first_choice, end_of_choices;
    const char **headings; /* of the fields; "" for those that hold choices */
    size_t *all_fields;
    size_t distinct; /* records that differ in any field */
    bool *
        has_parts; /* for each member: its records cover different times, so gaps do not conflict */
} side;

static bool holds_choices(const void *of_side, size_t field) {
    const side *axis = of_side;
    return field >= axis->first_choice && field < axis->end_of_choices;
}

/* The first row heads the columns. A later header row is headed by its own first label. */
static const char *heading(const side *axis, const grid *block, size_t field) {
    const table *sheet = axis->records->sheet;
    if (!axis->records->by_column)
        return block->top ? table_cell(sheet, 0, field) : "";
    for (size_t column = 0; field > 0 && column < sheet->column_count; column++)
        if (!grid_has_column(block, column) && *table_cell(sheet, field, column))
            return table_cell(sheet, field, column);
    return "";
}

static int start_side(side *axis, const grid *block) {
    axis->headings = calloc(axis->field_count, sizeof *axis->headings);
    axis->all_fields = calloc(axis->field_count, sizeof *axis->all_fields);
    axis->has_parts = calloc(axis->records->count + 1, sizeof *axis->has_parts);
    if (!axis->headings || !axis->all_fields || !axis->has_parts)
        return INPUT_NO_MEMORY(axis->records->sheet->name);
    for (size_t field = 0; field < axis->field_count; field++) {
        axis->headings[field] = holds_choices(axis, field) ? "" : heading(axis, block, field);
        axis->all_fields[field] = field;
    }
    size_t distinct = 0;
    int status = listing_count(axis->records, axis->all_fields, axis->field_count, &distinct);
    axis->distinct = distinct;
    return status;
}

static void free_side(side *axis) {
    listing_free(axis->records);
    free(axis->headings);
    free(axis->all_fields);
    free(axis->has_parts);
}

static size_t best_field(const side *axis, const char *words) {
    size_t best = TABLE_NONE, best_rank = SIZE_MAX;
    for (size_t field = 0; field < axis->field_count; field++) {
        size_t rank = words_rank(axis->headings[field], words);
        if (rank < best_rank) {
            best = field;
            best_rank = rank;
        }
    }
    return best;
}

/* Whether a field tells most records apart, as an id or a name does and a party does not. */
static bool tells_apart(const side *axis, size_t field) {
    size_t values = 0;
    return field != TABLE_NONE && !listing_count(axis->records, &field, 1, &values) &&
           2 * values > axis->distinct;
}

static size_t first_text(const side *axis, size_t id, bool must_tell_apart) {
    for (size_t field = 0; field < axis->first_choice; field++)
        if (field != id && !words_is_label(axis->headings[field]) &&
            !listing_is_numeric(axis->records, field) &&
            (!must_tell_apart || tells_apart(axis, field)))
            return field;
    return TABLE_NONE;
}

static bool starts_with_number(const side *axis, size_t name) {
    return axis->first_choice > 0 && (name == 0 || !words_is_label(axis->headings[0])) &&
           listing_is_numeric(axis->records, 0);
}

static void choose_member_fields(const side *axis, people *who) {
    size_t id = best_field(axis, WORDS_MEMBER_ID " id ");
    size_t name = best_field(axis, WORDS_NAME WORDS_MEMBER_NAME);
    for (size_t field = 0; id == TABLE_NONE && field < axis->field_count; field++)
        if (words_may_identify_member(axis->headings[field]) && tells_apart(axis, field))
            id = field;
    if (name == TABLE_NONE && tells_apart(axis, best_field(axis, " country ")))
        name = best_field(axis, " country ");
    if (name == TABLE_NONE)
        name = first_text(axis, id, true);
    if (id != TABLE_NONE && !tells_apart(axis, id) && tells_apart(axis, name))
        id = TABLE_NONE;
    if (id == TABLE_NONE && starts_with_number(axis, name) && tells_apart(axis, 0))
        id = 0;
    else if (id == TABLE_NONE && name == TABLE_NONE && axis->first_choice > 0 &&
             words_part_rank(axis->headings[0], WORDS_MEMBER_PARTY) == SIZE_MAX &&
             tells_apart(axis, 0))
        name = 0;
    if (!who->is_stated)
        who->key = one_field(id);
    if (who->name.count == 0)
        who->name = one_field(name);
}

/* Records with one key are one member. Without a key, only exact copies that bear a name are. */
static int group_members(const side *axis, people *who) {
    listing *records = who->records;
    if (who->key.count == 0)
        return listing_group(records, axis->all_fields, who->name.count ? axis->field_count : 0);
    FNC_TRY(listing_group(records, who->key.at, who->key.count));
    size_t keyless = 0;
    for (size_t pass = 0; pass < 2; pass++) {
        keyless = 0;
        for (size_t entry = 0; entry < records->entries; entry++)
            keyless += who->marked[entry] =
                listing_lacks(records, records->record_of[entry], &who->key);
        if (pass == 0 && keyless)
            FNC_TRY(listing_split(records, TABLE_NONE, who->marked));
    }
    if (keyless)
        people_tell(who, who->input->warnings, "Kept %zu member%s with no id apart from all others",
                    keyless, plural(keyless));
    return 0;
}

static void mark_repeated(const listing *records, bool *marked) {
    for (size_t record = 0; record < records->count; record++)
        marked[records->entry_of[record]] = records->record_of[records->entry_of[record]] != record;
}

static int list_members_of(const side *axis, people *who) {
    reader *input = who->input;
    listing *records = who->records;
    choose_member_fields(axis, who);
    input->members_have_ids = who->key.count > 0;
    FNC_TRY(group_members(axis, who));
    people_find_party(who, holds_choices, axis);
    FNC_TRY(people_settle_switchers(who, false));
    if (who->party != TABLE_NONE)
        listing_mark_varying(records, who->party, axis->has_parts);
    if (who->is_stated)
        mark_repeated(records, axis->has_parts);
    FNC_TRY(people_list(who));
    for (size_t field = 0; field < axis->field_count; field++) {
        if (holds_choices(axis, field) || (who->key.count == 1 && field == who->key.at[0]))
            continue;
        size_t record = listing_find_variation(records, field);
        if (record != TABLE_NONE && field != who->party && !who->is_stated &&
            input->conflicts == CONFLICTS_REFUSE)
            return people_refuse_two(who, record, records->record_of[records->entry_of[record]],
                                     field);
        if (!field_list_has(&who->name, field))
            FNC_TRY(
                listing_add_column(records, field, axis->headings[field], &input->result->members));
    }
    size_t merged = records->count - records->entries;
    mark_repeated(records, who->marked);
    if (merged)
        people_tell(who, input->remarks, "Merged %zu repeated %s%s. Among them", merged,
                    records->by_column ? "column" : "row", plural(merged));
    return 0;
}

static int list_members(reader *input, side *axis) {
    people who = {.input = input,
                  .records = axis->records,
                  .headings = axis->headings,
                  .field_count = axis->field_count};
    int status = people_start(&who);
    if (!status)
        status = list_members_of(axis, &who);
    people_free(&who);
    return status;
}

/* The id, after any period in which ids start again. The heading of a vote's column is an id too.
 */
static int choose_vote_key(const side *axis, field_list *key, size_t *name) {
    size_t id = best_field(axis, WORDS_VOTE_ID WORDS_ID);
    *name = best_field(axis, WORDS_NAME WORDS_VOTE_NAME);
    if (*name == TABLE_NONE)
        *name = first_text(axis, id, false);
    if (id == TABLE_NONE && axis->first_choice > 0) {
        if (axis->records->by_column || starts_with_number(axis, *name) ||
            words_include(" vote ", axis->headings[0]))
            id = 0;
        else if (*name == TABLE_NONE)
            *name = 0;
    }
    if (key->count || id == TABLE_NONE)
        return 0;
    for (size_t field = 0; field < axis->field_count && key->count < MAX_KEY_FIELDS / 2; field++) {
        size_t periods = 0;
        if (field != id && words_include(WORDS_VOTE_PERIOD, axis->headings[field]))
            FNC_TRY(listing_count(axis->records, &field, 1, &periods));
        if (periods > 1)
            key->at[key->count++] = field;
    }
    key->at[key->count++] = id;
    return 0;
}

static int refuse_two_votes(const side *axis, field_list key, size_t record, size_t field) {
    const listing *from = axis->records;
    size_t earlier = from->record_of[from->entry_of[record]], id = key.at[key.count - 1];
    key.at[key.count++] = field;
    return INPUT_FAIL(
        "%s:%zu: the id \"%.60s\" goes with \"%.60s\" here but with \"%.60s\" on line "
        "%zu; give --vote-key '%s' if they are two votes, or --conflicts missing, "
        "first or last if they are one",
        from->sheet->name, listing_line(from, record, field), listing_cell(from, record, id),
        listing_cell(from, record, field), listing_cell(from, earlier, field),
        listing_line(from, earlier, field), reader_spell_fields(axis->headings, &key).text);
}

static int list_votes(reader *input, side *axis) {
    listing *records = axis->records;
    field_list key;
    size_t name;
    FNC_TRY(reader_find_fields(input, "--vote-key", input->settings->vote_key, axis->headings,
                               axis->field_count, false, &key));
    FNC_TRY(choose_vote_key(axis, &key, &name));
    size_t id = key.count ? key.at[key.count - 1] : TABLE_NONE;
    if (key.count)
        FNC_TRY(listing_require_filled(records, id, "vote"));
    const size_t *keys = key.count ? key.at : axis->all_fields;
    size_t key_count = key.count || name == TABLE_NONE ? key.count : axis->field_count;
    FNC_TRY(listing_group(records, keys, key_count));
    field_list title = one_field(name);
    FNC_TRY(listing_make(records, &key, &title, &input->result->votes));
    for (size_t field = 0; field < axis->field_count; field++) {
        if (holds_choices(axis, field) || field == id)
            continue;
        size_t record = key.count ? listing_find_variation(records, field) : TABLE_NONE;
        if (record != TABLE_NONE && input->conflicts == CONFLICTS_REFUSE)
            return refuse_two_votes(axis, key, record, field);
        if (field != name)
            FNC_TRY(
                listing_add_column(records, field, axis->headings[field], &input->result->votes));
    }
    size_t merged = records->count - records->entries;
    if (merged)
        fprintf(input->remarks, " Merged %zu repeated %s%s.", merged,
                records->by_column ? "column" : "row", plural(merged));
    return 0;
}

static int copy_choices(reader *input, const grid *block, const side *members, const side *votes) {
    FNC_TRY(reader_start_choices(input));
    const listing *rows = block->transposed ? votes->records : members->records;
    const listing *columns = block->transposed ? members->records : votes->records;
    for (size_t i = 0; i < rows->count; i++) {
        for (size_t j = 0; j < columns->count; j++) {
            size_t member = members->records->entry_of[block->transposed ? j : i];
            size_t vote = votes->records->entry_of[block->transposed ? i : j];
            size_t row = block->top + i, column = block->left + j;
            if (!members->has_parts[member] ||
                codes_choice(&input->codes, table_cell(&input->sheet, row, column)))
                FNC_TRY(reader_set_choice(input, member, vote, row, column));
        }
    }
    return 0;
}

int grid_read(reader *input, const grid *block) {
    const table *sheet = &input->sheet;
    listing each_row = {
        .sheet = sheet, .first = block->top, .count = sheet->row_count - block->top};
    listing each_column = {.sheet = sheet,
                           .by_column = true,
                           .first = block->left,
                           .count = block->right - block->left};
    side rows = {.records = &each_row,
                 .field_count = sheet->column_count,
                 .first_choice = block->left,
                 .end_of_choices = block->right};
    side columns = {.records = &each_column,
                    .field_count = sheet->row_count,
                    .first_choice = block->top,
                    .end_of_choices = sheet->row_count};
    side *members = block->transposed ? &columns : &rows;
    side *votes = block->transposed ? &rows : &columns;
    int status = start_side(&rows, block);
    if (!status)
        status = start_side(&columns, block);
    if (!status)
        status = list_members(input, members);
    if (!status)
        status = list_votes(input, votes);
    if (!status)
        status = copy_choices(input, block, members, votes);
    free_side(&rows);
    free_side(&columns);
    return status;
}
