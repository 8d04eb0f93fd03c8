/* Finds the block of choices in a wide or transposed table. Whatever is in doubt is counted into
 * the block, where a cell that is no code is refused, rather than left out unseen. */
#include "apps/common/table/number.h"
#include "reader.h"
#include "words.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct survey {
    const table *sheet;
    unsigned char *kinds; /* a cell_kind for each cell */
    bool *holds_choices;  /* for each column */
    cell_kind family;     /* CELL_DIGIT or CELL_WORD: how this table writes yea and nay */
} survey;

typedef struct census {
    size_t choices, absences, others;
} census;

static void count_cell(const survey *view, size_t row, size_t column, census *sum) {
    cell_kind kind = view->kinds[row * view->sheet->column_count + column];
    sum->choices += kind == view->family;
    sum->absences += kind == CELL_ABSENT;
    sum->others += kind != view->family && kind != CELL_ABSENT && kind != CELL_BLANK;
}

static bool mostly_labels(census sum) {
    return sum.others > 3 * sum.choices && sum.others > sum.absences;
}

static void classify(const reader *input, survey *view) {
    const table *sheet = view->sheet;
    size_t counts[CELL_OTHER + 1] = {0};
    for (size_t column = 0; column < sheet->column_count; column++) {
        bool label = words_is_label(table_cell(sheet, 0, column));
        for (size_t row = 0; row < sheet->row_count; row++) {
            cell_kind kind = codes_kind(&input->codes, table_cell(sheet, row, column));
            view->kinds[row * sheet->column_count + column] = kind;
            counts[kind] += row > 0 && !label;
        }
    }
    view->family = counts[CELL_WORD] >= counts[CELL_DIGIT] ? CELL_WORD : CELL_DIGIT;
}

/* Whether the cells count upwards, as positions do and choices do not. */
static bool counts_up(char *const *cells, size_t stride, size_t count, const bool *included) {
    size_t steps = 0;
    double previous = 0, value;
    for (size_t i = 0; i < count; i++) {
        if (included && !included[i])
            continue;
        if (!number_parse(cells[i * stride], false, &value) || (steps++ && value != previous + 1))
            return false;
        previous = value;
    }
    return steps >= (included ? 3 : 4);
}

static void mark_columns(survey *view, size_t top, bool headed) {
    const table *sheet = view->sheet;
    size_t width = sheet->column_count;
    for (size_t column = 0; column < width; column++) {
        census sum = {0};
        for (size_t row = top; row < sheet->row_count; row++)
            count_cell(view, row, column, &sum);
        const char *heading = table_cell(sheet, 0, column);
        /* A vote may be called "Motion" and a member "Judge", and then its words give it away. */
        bool plain_words = view->family == CELL_WORD && sum.choices && !sum.others &&
                           !words_include(WORDS_NAME WORDS_VOTE_TRAIT WORDS_MEMBER_TRAIT, heading);
        bool named = headed && ((words_is_label(heading) && !plain_words) ||
                                (!*heading && (column == 0 || !sum.choices)));
        view->holds_choices[column] =
            !named && !mostly_labels(sum) && (sum.choices || !sum.others) &&
            !counts_up(sheet->cells + top * width + column, width, sheet->row_count - top, NULL);
    }
}

static census count_row(const survey *view, size_t row) {
    census sum = {0};
    for (size_t column = 0; column < view->sheet->column_count; column++)
        if (view->holds_choices[column])
            count_cell(view, row, column, &sum);
    return sum;
}

static bool first_row_is_header(const survey *view) {
    const table *sheet = view->sheet;
    census sum = count_row(view, 0);
    const char *corner = sheet->cells[0];
    /* Votes may be headed by digits, which only the corner then tells from choices. */
    bool corner_heads =
        *corner ? view->kinds[0] == CELL_OTHER && words_is_label(corner) : !view->holds_choices[0];
    return corner_heads || sum.others > sum.choices ||
           counts_up(sheet->cells, 1, sheet->column_count, view->holds_choices);
}

/* A later header row gives a trait of each column, such as "Party" or "Date". */
static bool later_row_is_header(const survey *view, size_t row) {
    census sum = count_row(view, row);
    size_t column = 0;
    while (column + 1 < view->sheet->column_count && view->holds_choices[column] &&
           !words_is_label(table_cell(view->sheet, row, column)))
        column++;
    const char *label = table_cell(view->sheet, row, column);
    bool names_trait = view->kinds[row * view->sheet->column_count + column] == CELL_OTHER &&
                       words_is_label(label) &&
                       !words_include(WORDS_VOTE_NAME WORDS_MEMBER_NAME, label);
    return mostly_labels(sum) ||
           (names_trait && (view->family == CELL_DIGIT || sum.others >= sum.choices));
}

static size_t count_header_rows(survey *view) {
    size_t rows = view->sheet->row_count, top = 0;
    mark_columns(view, rows / 2, false);
    while (top < rows && (top ? later_row_is_header(view, top) : first_row_is_header(view)))
        top++;
    return top;
}

static bool same_series(const char *first, const char *second) {
    size_t stem = words_stem_length(first);
    return stem != SIZE_MAX && stem == words_stem_length(second) &&
           strncasecmp(first, second, stem) == 0;
}

/* Where the headings run V1, V2, ..., those columns are choices whatever they hold. */
static void follow_series(survey *view, grid *block) {
    char *const *headings = view->sheet->cells;
    const char *middle = headings[(block->left + block->right) / 2];
    size_t first = TABLE_NONE, last = 0, members = 0;
    for (size_t column = 0; column < view->sheet->column_count; column++) {
        if (same_series(middle, headings[column])) {
            first = members++ ? first : column;
            last = column;
        }
    }
    if (members < 2 || last - first + 1 != members || 2 * members <= block->right - block->left)
        return;
    for (size_t column = first; column <= last; column++)
        view->holds_choices[column] = true;
    /* Codes that a label parts from a long series describe the members, as in Poole's Stata files.
     */
    bool is_parted = first > 0 && !view->holds_choices[first - 1] &&
                     4 * members > 3 * (block->right - block->left);
    block->left = first < block->left || is_parted ? first : block->left;
    block->right = last >= block->right ? last + 1 : block->right;
}

/* Beside headings with numbers in them, one without may well be a party or a district. */
static int check_edges(const reader *input, const grid *block) {
    const table *sheet = &input->sheet;
    size_t first = TABLE_NONE, last = 0, numbered = 0;
    for (size_t column = block->left; column < block->right; column++) {
        if (strpbrk(table_cell(sheet, 0, column), "0123456789")) {
            first = numbered++ ? first : column;
            last = column;
        }
    }
    bool before = block->left < first && !input->settings->first_choice;
    bool after = block->right > last + 1 && !input->settings->last_choice;
    if (2 * numbered <= block->right - block->left || (!before && !after))
        return 0;
    size_t odd = before ? block->left : block->right - 1;
    return INPUT_FAIL("%s:%zu: column %zu, \"%.60s\", holds codes but is not named like \"%.60s\"; "
                      "give --%s-choice %zu if they are choices, and %zu if not",
                      sheet->name, sheet->lines[0], odd + 1, table_cell(sheet, 0, odd),
                      table_cell(sheet, 0, first), before ? "first" : "last", odd + 1,
                      (before ? first : last) + 1);
}

static int apply_flags(const reader *input, grid *block) {
    const rollcall_settings *settings = input->settings;
    int status = 0;
    if (settings->first_choice)
        status = reader_find_column(input, "--first-choice", settings->first_choice, &block->left);
    if (!status && settings->last_choice) {
        status = reader_find_column(input, "--last-choice", settings->last_choice, &block->right);
        block->right++;
    }
    return status;
}

static int find_columns(const reader *input, survey *view, grid *block) {
    const table *sheet = view->sheet;
    mark_columns(view, block->top, block->top > 0);
    block->right = sheet->column_count;
    while (block->left < block->right && !view->holds_choices[block->left])
        block->left++;
    while (block->right > block->left && !view->holds_choices[block->right - 1])
        block->right--;
    int status = 0;
    if (block->top && block->left < block->right) {
        follow_series(view, block);
        status = check_edges(input, block);
    }
    if (!status)
        status = apply_flags(input, block);
    if (!status && block->left >= block->right)
        return INPUT_FAIL("%s: no column holds known codes for choices; list the codes with --yea "
                          "and --nay, or give --first-choice and --last-choice",
                          sheet->name);
    bool bounded = input->settings->first_choice || input->settings->last_choice;
    for (size_t column = block->left; !status && !bounded && column < block->right; column++)
        if (!view->holds_choices[column])
            return INPUT_FAIL(
                "%s:%zu: column %zu, \"%.60s\", stands among the choices but does "
                "not look like them; say where they are with --first-choice and "
                "--last-choice, or give --long MEMBER,VOTE,CHOICE for one choice a row",
                sheet->name, sheet->lines[0], column + 1, table_cell(sheet, 0, column));
    return status;
}

int grid_find(reader *input, grid *result) {
    const table *sheet = &input->sheet;
    survey view = {.sheet = sheet,
                   .kinds = calloc(sheet->row_count, sheet->column_count),
                   .holds_choices = calloc(sheet->column_count, sizeof(bool))};
    int status = view.kinds && view.holds_choices ? 0 : INPUT_NO_MEMORY(sheet->name);
    if (!status) {
        classify(input, &view);
        bool given = input->header_rows != TABLE_NONE;
        *result = (grid){.top = given ? input->header_rows : count_header_rows(&view)};
        status = result->top < sheet->row_count
                     ? find_columns(input, &view, result)
                     : INPUT_FAIL("%s: no row holds known codes for choices; list the codes with "
                                  "--yea and --nay, or give --header-rows",
                                  sheet->name);
    }
    free(view.kinds);
    free(view.holds_choices);
    return status;
}
