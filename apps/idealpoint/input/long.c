/* Reads a table with one row for each choice, such as Voteview's. */
#include "long_keys.h"
#include "words.h"

#include <stdlib.h>
#include <string.h>

enum { SAMPLE_ROWS = 2000 };

typedef struct roles {
    size_t member, vote, choice; /* columns */
} roles;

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

/* Whether two columns say the same, as LegiScan's vote and vote_desc do. */
static bool are_synonyms(const table *sheet, size_t first, size_t second) {
    const listing rows = {.sheet = sheet, .first = 1, .count = sheet->row_count - 1};
    size_t both[] = {first, second}, pairs, firsts, seconds;
    return !listing_count(&rows, both, 2, &pairs) && !listing_count(&rows, both, 1, &firsts) &&
           !listing_count(&rows, both + 1, 1, &seconds) && pairs == firsts && pairs == seconds;
}

static bool holds_words(const reader *input, size_t column) {
    for (size_t row = 1; row < input->sheet.row_count; row++)
        if (codes_kind(&input->codes, table_cell(&input->sheet, row, column)) == CELL_WORD)
            return true;
    return false;
}

static int guess_choice(const reader *input, roles *columns) {
    const table *sheet = &input->sheet;
    for (size_t column = 0; column < sheet->column_count; column++) {
        if (column == columns->vote || !words_include(WORDS_CHOICE, heading(input, column)) ||
            !holds_codes(input, column))
            continue;
        if (columns->choice != TABLE_NONE &&
            (holds_words(input, column) == holds_words(input, columns->choice) ||
             !are_synonyms(sheet, column, columns->choice)))
            return INPUT_FAIL("%s:%zu: the choices could be in \"%s\" or in \"%s\"; say which, as "
                              "in --long %s,%s,%s",
                              sheet->name, sheet->lines[0], heading(input, columns->choice),
                              heading(input, column), heading(input, columns->member),
                              heading(input, columns->vote), heading(input, columns->choice));
        if (columns->choice == TABLE_NONE || holds_words(input, column))
            columns->choice = column;
    }
    return 0;
}

static size_t first_stated(const reader *input, const char *list) {
    field_list fields;
    bool is_unknown = reader_find_fields(input, "", list, (const char *const *)input->sheet.cells,
                                         input->sheet.column_count, false, &fields);
    return is_unknown || fields.count == 0 ? TABLE_NONE : fields.at[0];
}

/* Leaves the choice at TABLE_NONE unless the headings or the keys name all three roles. */
static int guess_roles(const reader *input, roles *columns) {
    const table *sheet = &input->sheet;
    columns->member = first_stated(input, input->settings->member_key);
    columns->vote = first_stated(input, input->settings->vote_key);
    if (columns->member == TABLE_NONE)
        columns->member =
            listing_best_column(sheet, WORDS_MEMBER_ID WORDS_MEMBER_NAME WORDS_NAME " country ");
    if (columns->vote == TABLE_NONE)
        columns->vote = listing_best_column(sheet, WORDS_VOTE_ID WORDS_VOTE_NAME);
    for (size_t column = 0; columns->member == TABLE_NONE && column < sheet->column_count; column++)
        if (column != columns->vote && words_may_identify_member(heading(input, column)))
            columns->member = column;
    if (columns->member == TABLE_NONE || columns->vote == TABLE_NONE || is_mostly_choices(input))
        return 0;
    return guess_choice(input, columns);
}

/* By the main column, and by any period in which its numbers start again. */
static int find_votes(long_table *rows) {
    reader *input = rows->who.input;
    field_list *key = &rows->vote_key;
    FNC_TRY(reader_find_fields(input, "--vote-key", input->settings->vote_key, rows->who.headings,
                               rows->who.field_count, false, key));
    if (key->count == 0) {
        FNC_TRY(listing_group(&rows->votes, &rows->vote, 1));
        for (size_t column = 0; column < rows->who.field_count; column++)
            if (key->count < MAX_KEY_FIELDS / 2 && column != rows->member &&
                column != rows->choice &&
                words_include(WORDS_VOTE_PERIOD " year date ", heading(input, column)) &&
                listing_find_variation(&rows->votes, column) != TABLE_NONE)
                key->at[key->count++] = column;
        key->at[key->count++] = rows->vote;
    }
    FNC_TRY(listing_require_filled(&rows->votes, key->at[key->count - 1], "vote"));
    field_list choice = one_field(rows->choice);
    fprintf(input->remarks, " A choice is in column %s, and a vote's key in column%s %s.",
            reader_spell_fields(rows->who.headings, &choice).text, plural(key->count),
            reader_spell_fields(rows->who.headings, key).text);
    return listing_group(&rows->votes, key->at, key->count);
}

/* A column describes the votes if it is constant in each, and the members if it is for most. */
static int add_column(long_table *rows, size_t column) {
    people *who = &rows->who;
    reader *input = who->input;
    const char *name = heading(input, column);
    size_t changing = listing_mark_varying(&rows->members, column, who->marked);
    bool of_votes = listing_find_variation(&rows->votes, column) == TABLE_NONE;
    if (column == who->party || words_side(name) > 0 ||
        (!of_votes && 4 * changing <= rows->members.entries)) {
        bool is_guess = !input->members_have_ids && !who->is_stated;
        if (changing && column != who->party)
            people_tell(who, is_guess ? input->warnings : input->remarks,
                        "Kept %zu member%s whole, with the first %s, though that changes", changing,
                        plural(changing), name);
        return listing_add_column(&rows->members, column, name, &input->result->members);
    }
    if (of_votes)
        return listing_add_column(&rows->votes, column, name, &input->result->votes);
    if (*name)
        fprintf(input->remarks, " Left out %s, which describes neither members nor votes.", name);
    return 0;
}

static int list_both(long_table *rows) {
    const people *who = &rows->who;
    reader *input = who->input;
    size_t main = rows->vote_key.at[rows->vote_key.count - 1];
    size_t titled = input->header_rows ? listing_best_column(&input->sheet, WORDS_VOTE_NAME) : main;
    bool is_free = titled != TABLE_NONE && titled != rows->choice &&
                   !field_list_has(&who->key, titled) &&
                   listing_find_variation(&rows->votes, titled) == TABLE_NONE;
    field_list title = one_field(is_free ? titled : main);
    FNC_TRY(people_list(&rows->who));
    FNC_TRY(listing_make(&rows->votes, &rows->vote_key, &title, &input->result->votes));
    for (size_t column = 0; column < who->field_count; column++) {
        bool is_shown = (who->key.count == 1 && column == who->key.at[0]) ||
                        field_list_has(&who->name, column) || column == title.at[0];
        if (!is_shown && column != rows->choice && column != main)
            FNC_TRY(add_column(rows, column));
    }
    return 0;
}

static int copy_choices(long_table *rows) {
    reader *input = rows->who.input;
    const listing *members = &rows->members;
    FNC_TRY(reader_start_choices(input));
    for (size_t i = 0; i < members->count; i++)
        if (reader_set_choice(input, members->entry_of[i], rows->votes.entry_of[i],
                              members->first + i, rows->choice))
            return long_advise_key(rows);
    size_t repeats = long_mark_clashes(rows, TABLE_NONE);
    if (repeats)
        people_tell(&rows->who, input->remarks, "Merged %zu repeated row%s. Among them", repeats,
                    plural(repeats));
    return 0;
}

static int read_rows(reader *input, roles columns) {
    const table *sheet = &input->sheet;
    const char **headings = calloc(sheet->column_count, sizeof *headings);
    if (!headings)
        return INPUT_NO_MEMORY(sheet->name);
    for (size_t column = 0; column < sheet->column_count; column++)
        headings[column] = heading(input, column);
    listing all = {.sheet = sheet,
                   .first = input->header_rows,
                   .count = sheet->row_count - input->header_rows};
    long_table rows = {.members = all,
                       .votes = all,
                       .member = columns.member,
                       .vote = columns.vote,
                       .choice = columns.choice};
    rows.who = (people){.input = input,
                        .records = &rows.members,
                        .headings = headings,
                        .field_count = sheet->column_count};
    int status = people_start(&rows.who);
    if (!status)
        status = find_votes(&rows);
    if (!status)
        status = long_find_members(&rows);
    if (!status)
        status = list_both(&rows);
    if (!status)
        status = copy_choices(&rows);
    people_free(&rows.who);
    listing_free(&rows.members);
    listing_free(&rows.votes);
    free(rows.by_vote);
    free(rows.last_row);
    free(headings);
    return status;
}

int long_read(reader *input) {
    const table *sheet = &input->sheet;
    const rollcall_settings *settings = input->settings;
    roles columns = {.choice = TABLE_NONE};
    size_t given_rows = input->header_rows;
    if (settings->long_columns)
        FNC_TRY(parse_roles(input, &columns));
    else if (!settings->wide && !settings->transpose && !settings->first_choice && given_rows != 0)
        FNC_TRY(guess_roles(input, &columns));
    if (columns.choice == TABLE_NONE)
        return 0;
    input->layout = "long";
    if (given_rows == TABLE_NONE)
        input->header_rows =
            codes_kind(&input->codes, table_cell(sheet, 0, columns.choice)) == CELL_OTHER;
    if (input->header_rows >= sheet->row_count)
        return INPUT_FAIL("%s: there are no rows below the header", sheet->name);
    FNC_TRY(filter_rows(input, input->header_rows));
    FNC_TRY(codes_settle(&input->codes, sheet, input->header_rows, columns.choice,
                         columns.choice + 1,
                         words_include(" castcode ", heading(input, columns.choice))));
    return read_rows(input, columns);
}
