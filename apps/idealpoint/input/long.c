/* Reads a table with one row for each choice, such as Voteview's. */
#include "listing.h"
#include "reader.h"
#include "words.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_KEYS = 16, SAMPLE_ROWS = 2000 };

typedef struct roles {
    size_t member, vote, choice; /* columns */
} roles;

/* The members or the votes, and the columns that tell them apart. */
typedef struct keyed {
    listing records;
    size_t keys[MAX_KEYS], key_count; /* the last key is the main one */
    size_t name;
} keyed;

static const char *heading(const reader *input, size_t column) {
    return input->header_rows ? table_cell(&input->sheet, 0, column) : "";
}

static int parse_roles(const reader *input, roles *columns) {
    char *copy = strdup(input->settings->long_columns), *rest = copy;
    if (!copy)
        return INPUT_NO_MEMORY(input->sheet.name);
    size_t *targets[] = {&columns->member, &columns->vote, &columns->choice}, count = 0;
    int status = 0;
    for (; !status && rest && count < 3; count++)
        status = reader_find_column(input, "--long", text_trim(strsep(&rest, ",")), targets[count]);
    if (!status && (rest || count < 3 || columns->member == columns->vote ||
                    columns->member == columns->choice || columns->vote == columns->choice))
        status = INPUT_FAIL("--long takes three different columns, MEMBER,VOTE,CHOICE, not \"%s\"",
                            input->settings->long_columns);
    free(copy);
    return status;
}

static bool holds_codes(const reader *input, size_t column) {
    size_t rows = input->sheet.row_count, others = 0, seen = 0;
    for (size_t row = 1; row < rows; row += 1 + rows / SAMPLE_ROWS, seen++)
        others += codes_kind(&input->codes, table_cell(&input->sheet, row, column)) == CELL_OTHER;
    return 2 * others < seen;
}

/* A table of votes may have a "decision" column beside those of its members. */
static bool is_mostly_choices(const reader *input) {
    size_t count = 0;
    for (size_t column = 0; column < input->sheet.column_count; column++)
        count += !words_is_label(heading(input, column)) &&
                 !words_include(WORDS_CHOICE, heading(input, column)) && holds_codes(input, column);
    return 2 * count > input->sheet.column_count;
}

/* Leaves the choice at TABLE_NONE unless the headings name all three roles. */
static int guess_roles(const reader *input, roles *columns) {
    const table *sheet = &input->sheet;
    columns->member =
        listing_best_column(sheet, WORDS_MEMBER_ID WORDS_MEMBER_NAME WORDS_NAME " country ");
    columns->vote = listing_best_column(sheet, WORDS_VOTE_ID WORDS_VOTE_NAME);
    size_t id = listing_best_column(sheet, " id ");
    if (columns->member == TABLE_NONE)
        columns->member = id;
    if (columns->member == TABLE_NONE || columns->vote == TABLE_NONE || is_mostly_choices(input))
        return 0;
    for (size_t column = 0; column < sheet->column_count; column++) {
        if (column == columns->vote || !words_include(WORDS_CHOICE, heading(input, column)) ||
            !holds_codes(input, column))
            continue;
        if (columns->choice != TABLE_NONE)
            return INPUT_FAIL("%s:%zu: the choices could be in \"%s\" or in \"%s\"; say which, as "
                              "in --long %s,%s,%s",
                              sheet->name, sheet->lines[0], heading(input, columns->choice),
                              heading(input, column), heading(input, columns->member),
                              heading(input, columns->vote), heading(input, columns->choice));
        columns->choice = column;
    }
    if (columns->choice == TABLE_NONE || id == TABLE_NONE ||
        words_include(WORDS_MEMBER_ID, heading(input, columns->member)))
        return 0;
    /* A plain "id" may number the rows or the votes. It is the members' if it fixes the name. */
    listing rows = {.sheet = sheet, .first = 1, .count = sheet->row_count - 1};
    int status = listing_group(&rows, &id, 1);
    if (!status && rows.entries < rows.count &&
        listing_find_variation(&rows, columns->member) == TABLE_NONE)
        columns->member = id;
    listing_free(&rows);
    return status;
}

static bool has_role(const roles *columns, size_t column) {
    return column == columns->member || column == columns->vote || column == columns->choice;
}

/* Groups by the main column, and by any of the `qualifiers` that splits its groups. */
static int group(const reader *input, const roles *columns, size_t main, const char *qualifiers,
                 keyed *side) {
    listing *from = &side->records;
    int status = listing_require_filled(from, main, main == columns->member ? "member" : "vote");
    if (!status)
        status = listing_group(from, &main, 1);
    for (size_t column = 0; !status && column < input->sheet.column_count; column++) {
        if (side->key_count + 1 == MAX_KEYS || has_role(columns, column) ||
            !words_include(qualifiers, heading(input, column)) ||
            listing_find_variation(from, column) == TABLE_NONE)
            continue;
        side->keys[side->key_count++] = column;
        fprintf(input->remarks, " Told entries with the same %s apart by %s.", heading(input, main),
                heading(input, column));
    }
    side->keys[side->key_count++] = main;
    return status || side->key_count == 1 ? status
                                          : listing_group(from, side->keys, side->key_count);
}

static size_t find_name(const reader *input, const roles *columns, const keyed *side,
                        const char *words) {
    size_t column = input->header_rows ? listing_best_column(&input->sheet, words) : TABLE_NONE;
    return column == TABLE_NONE || has_role(columns, column) ? side->keys[side->key_count - 1]
                                                             : column;
}

/* Another column describes the votes or the members if it is constant within each of them. */
static int add_columns(reader *input, const roles *columns, const keyed *members,
                       const keyed *votes) {
    int status = 0;
    for (size_t column = 0; !status && column < input->sheet.column_count; column++) {
        if (has_role(columns, column) || column == members->name || column == votes->name)
            continue;
        const char *name = heading(input, column);
        bool of_members = listing_find_variation(&members->records, column) == TABLE_NONE;
        bool of_votes = listing_find_variation(&votes->records, column) == TABLE_NONE;
        if (words_side(name) > 0 && !of_members)
            fprintf(input->remarks, " Kept each member's first %s.", name);
        if (words_side(name) > 0 || (of_members && !of_votes))
            status = listing_add_column(&members->records, column, name, &input->result->members);
        else if (of_votes)
            status = listing_add_column(&votes->records, column, name, &input->result->votes);
    }
    return status;
}

/* Two names under one id would silently become one member. */
static int check_names(const reader *input, const keyed *members) {
    const listing *from = &members->records;
    size_t record = listing_find_variation(from, members->name);
    if (record == TABLE_NONE || input->conflicts != CONFLICTS_REFUSE)
        return 0;
    return listing_refuse_variation(from, record, members->keys[members->key_count - 1],
                                    members->name);
}

static int list_both(reader *input, const roles *columns, keyed *members, keyed *votes) {
    const char *member_heading = heading(input, columns->member);
    input->members_have_ids = words_include(WORDS_MEMBER_ID WORDS_ID, member_heading) ||
                              listing_is_numeric(&members->records, columns->member);
    int status = group(input, columns, columns->member,
                       input->members_have_ids ? "" : WORDS_MEMBER_SEAT, members);
    if (!status)
        status = group(input, columns, columns->vote, WORDS_VOTE_PERIOD " year date ", votes);
    if (status)
        return status;
    members->name = input->members_have_ids ? find_name(input, columns, members,
                                                        WORDS_MEMBER_NAME WORDS_NAME " country ")
                                            : columns->member;
    votes->name = find_name(input, columns, votes, WORDS_VOTE_NAME);
    status = check_names(input, members);
    if (!status)
        status = listing_make(&members->records, members->keys, input->members_have_ids,
                              members->name, &input->result->members);
    if (!status)
        status = listing_make(&votes->records, votes->keys, votes->key_count, votes->name,
                              &input->result->votes);
    return status ? status : add_columns(input, columns, members, votes);
}

static int copy_choices(reader *input, size_t column, const listing *members,
                        const listing *votes) {
    int status = reader_start_choices(input);
    size_t repeats = 0;
    for (size_t i = 0; !status && i < members->count; i++) {
        size_t member = members->entry_of[i], vote = votes->entry_of[i];
        repeats += input->set_on_line[member * votes->entries + vote] != 0;
        status = reader_set_choice(input, member, vote, members->first + i, column);
    }
    if (repeats)
        fprintf(input->remarks, " Merged %zu repeated row%s.", repeats, plural(repeats));
    return status;
}

int long_read(reader *input) {
    const table *sheet = &input->sheet;
    const rollcall_settings *settings = input->settings;
    roles columns = {.choice = TABLE_NONE};
    int status = 0;
    size_t given_rows = input->header_rows;
    if (settings->long_columns)
        status = parse_roles(input, &columns);
    else if (!settings->wide && !settings->transpose && !settings->first_choice && given_rows != 0)
        status = guess_roles(input, &columns);
    if (status || columns.choice == TABLE_NONE)
        return status;
    input->layout = "long";
    if (given_rows == TABLE_NONE)
        input->header_rows =
            codes_kind(&input->codes, table_cell(sheet, 0, columns.choice)) == CELL_OTHER;
    if (input->header_rows >= sheet->row_count)
        return INPUT_FAIL("%s: there are no rows below the header", sheet->name);
    status =
        codes_settle(&input->codes, sheet, input->header_rows, columns.choice, columns.choice + 1,
                     words_include(" castcode ", heading(input, columns.choice)));
    keyed members = {.records = {.sheet = sheet,
                                 .first = input->header_rows,
                                 .count = sheet->row_count - input->header_rows}};
    keyed votes = members;
    if (!status)
        status = list_both(input, &columns, &members, &votes);
    if (!status)
        status = copy_choices(input, columns.choice, &members.records, &votes.records);
    listing_free(&members.records);
    listing_free(&votes.records);
    return status;
}
