/* Adds the names and columns of the --members table to the members who voted. */
#include "listing.h"
#include "reader.h"
#include "words.h"

#include <stdlib.h>
#include <string.h>

typedef struct join {
    listing rows; /* record_of gives each member's row */
    size_t key;
    size_t *sorted;     /* the rows in the order of the key */
    char *const *known; /* each member's id or name, which the key matches */
} join;

/* Where the member's rows start among the sorted ones. */
static size_t first_place(const join *link, size_t member) {
    size_t low = 0, high = link->rows.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        const char *key = listing_cell(&link->rows, link->sorted[middle], link->key);
        if (text_compare(key, link->known[member]) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool matches(const join *link, size_t member, size_t place) {
    return place < link->rows.count &&
           text_compare(listing_cell(&link->rows, link->sorted[place], link->key),
                        link->known[member]) == 0;
}

/* The key is the column of ids or names that finds the most members. */
static int choose_key(const reader *input, join *best) {
    const table *sheet = best->rows.sheet;
    const rollcall_list *members = &input->result->members;
    size_t most = 0;
    for (size_t column = 0; column < sheet->column_count; column++) {
        const char *heading = table_cell(sheet, 0, column);
        bool holds_row_names = column == 0 && !*heading;
        if (!holds_row_names && !words_may_identify_member(heading) &&
            !words_include(WORDS_MEMBER_ID WORDS_MEMBER_NAME WORDS_NAME " country ", heading) &&
            (!*heading || table_find_column(&input->sheet, heading) == TABLE_NONE ||
             words_is_label(heading)))
            continue;
        join link = {best->rows, column, listing_sort(&best->rows, &column, 1), best->known};
        if (!link.sorted)
            return INPUT_NO_MEMORY(sheet->name);
        size_t found = 0;
        for (size_t member = 0; member < members->count; member++)
            found += matches(&link, member, first_place(&link, member));
        /* Row names may be mere positions, so a headed column that does as well wins. */
        bool is_better =
            found > most || (found && found == most && !*table_cell(sheet, 0, best->key));
        free(is_better ? best->sorted : link.sorted);
        if (is_better) {
            most = found;
            *best = link;
        }
    }
    if (most == 0)
        return INPUT_FAIL("%s:%zu: no column of ids or names (headed id, icpsr, name or the like) "
                          "holds any member of %s, such as \"%.60s\"",
                          sheet->name, sheet->lines[0], input->sheet.name, best->known[0]);
    return 0;
}

/* Voteview lists a member once for each congress and chamber. A row fits better the later the
 * last vote that was held in its congress, and then in its chamber. */
static size_t fit(const rollcall_list *votes, const listing *rows, size_t record) {
    static const char *const periods[] = {"congress", "chamber"};
    size_t score = 0;
    for (size_t i = 0; i < 2; i++) {
        size_t ours = table_find_column(rows->sheet, periods[i]);
        size_t theirs = rollcall_find_column(votes, periods[i]);
        size_t last = ours == TABLE_NONE || theirs == TABLE_NONE ? 0 : votes->count;
        while (last && text_compare(votes->cells[(last - 1) * votes->column_count + theirs],
                                    listing_cell(rows, record, ours)) != 0)
            last--;
        score = score * (votes->count + 1) + last;
    }
    return score;
}

static size_t differing_field(const listing *rows, size_t first, size_t second) {
    for (size_t field = 0; field < rows->sheet->column_count; field++)
        if (text_compare(listing_cell(rows, first, field), listing_cell(rows, second, field)))
            return field;
    return TABLE_NONE;
}

static int choose_row(const reader *input, const join *link, size_t member, size_t *chosen) {
    const listing *rows = &link->rows;
    size_t start = first_place(link, member), best = 0, rival = TABLE_NONE;
    bool several = matches(link, member, start + 1);
    *chosen = TABLE_NONE;
    for (size_t place = start; matches(link, member, place); place++) {
        size_t record = link->sorted[place];
        size_t score = 1 + (several ? fit(&input->result->votes, rows, record) : 0);
        if (score > best) {
            best = score;
            *chosen = record;
            rival = TABLE_NONE;
        } else if (score == best && differing_field(rows, *chosen, record) != TABLE_NONE) {
            rival = record;
        }
    }
    if (rival != TABLE_NONE && input->conflicts == CONFLICTS_REFUSE)
        return INPUT_FAIL("%s:%zu: member \"%.60s\" is also on line %zu, with another %.60s; keep "
                          "one of them with --conflicts first or last",
                          rows->sheet->name, listing_line(rows, rival, 0), link->known[member],
                          listing_line(rows, *chosen, 0),
                          table_cell(rows->sheet, 0, differing_field(rows, *chosen, rival)));
    if (rival != TABLE_NONE && input->conflicts == CONFLICTS_LAST)
        *chosen = rival;
    return 0;
}

static int copy_names(const listing *rows, const field_list *fields, rollcall_list *members) {
    for (size_t member = 0; member < members->count; member++) {
        size_t record = rows->record_of[member];
        if (record == TABLE_NONE || listing_lacks(rows, record, fields))
            continue;
        char *name = listing_join(rows, record, fields, " ");
        if (!name)
            return INPUT_NO_MEMORY(rows->sheet->name);
        free(members->names[member]);
        members->names[member] = name;
    }
    return 0;
}

static int copy_columns(const reader *input, const join *link) {
    const table *sheet = link->rows.sheet;
    rollcall_list *members = &input->result->members;
    field_list name = one_field(listing_best_column(sheet, WORDS_NAME WORDS_MEMBER_NAME));
    /* If this table lacks the columns of --name, the votes' own table has given the names. */
    if (input->settings->name &&
        reader_find_fields(input, "--name", input->settings->name,
                           (const char *const *)sheet->cells, sheet->column_count, false, &name)) {
        if (name.count)
            return FNC_ERROR_CALLBACK;
    } else if (name.count == 0 && !input->settings->name && !*sheet->cells[0] &&
               !listing_is_numeric(&link->rows, 0)) {
        name = one_field(0);
    }
    FNC_TRY(copy_names(&link->rows, &name, members));
    for (size_t field = 0; field < sheet->column_count; field++)
        if (field != link->key && !field_list_has(&name, field))
            FNC_TRY(listing_add_column(&link->rows, field, table_cell(sheet, 0, field), members));
    return 0;
}

int members_join(reader *input) {
    const table *members = &input->members;
    rollcall_list *list = &input->result->members;
    join link = {.rows = {.sheet = members, .first = 1, .count = members->row_count - 1},
                 .known = input->members_have_ids ? list->ids : list->names};
    int status = choose_key(input, &link);
    size_t *row_of = link.rows.record_of = calloc(list->count, sizeof *row_of), unlisted = 0;
    if (!status && !row_of)
        status = INPUT_NO_MEMORY(members->name);
    for (size_t member = 0; !status && member < list->count; member++) {
        status = choose_row(input, &link, member, &row_of[member]);
        unlisted += row_of[member] == TABLE_NONE;
    }
    if (!status) {
        fprintf(input->remarks, " Found %zu of the %zu members in %s by %s.",
                list->count - unlisted, list->count, members->name,
                *table_cell(members, 0, link.key) ? table_cell(members, 0, link.key)
                                                  : "its row names");
        status = copy_columns(input, &link);
    }
    free(link.sorted);
    free(row_of);
    return status;
}
