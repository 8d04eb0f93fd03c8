/* Tells whether the rows of a table are its members or its votes. */
#include "listing.h"
#include "reader.h"
#include "words.h"

#include <string.h>

enum { MAX_CHOICE_COLUMNS_IF_LONG = 6 };

typedef struct evidence {
    bool wide, transposed;
} evidence;

/* `side` is positive where the rows are members. */
static void weigh(evidence *signs, int side) {
    signs->wide |= side > 0;
    signs->transposed |= side < 0;
}

/* The side, as words_side has it, of a label such as "V12", "HB 7" or "Member A". */
static int label_side(const char *label) {
    char stem[24];
    size_t length = strcspn(label, "0123456789 _");
    if (!label[length] || length >= sizeof stem)
        return 0;
    memcpy(stem, label, length);
    stem[length] = '\0';
    if (words_include(" v rc rcv hb sb hr sr " WORDS_VOTE_ID WORDS_VOTE_NAME, stem))
        return -1;
    return words_include(" leg sen rep " WORDS_MEMBER_NAME, stem);
}

static int majority_side(const listing *from, size_t field) {
    long sum = 0;
    for (size_t record = 0; record < from->count; record++)
        sum += label_side(listing_cell(from, record, field));
    return 2 * sum / ((long)from->count + 1);
}

/* Bills and motions carry numbers among their words; people do not. */
static bool mostly_numbered(const listing *from, size_t field) {
    size_t numbered = 0;
    for (size_t record = 0; record < from->count; record++)
        numbered += strpbrk(listing_cell(from, record, field), "0123456789") != NULL;
    return 2 * numbered > from->count;
}

/* In a long table no column tells the rows apart: each member and each vote comes many times. */
static int refuse_if_long(const table *sheet, const grid *block, listing *rows) {
    size_t width = block->right - block->left;
    bool repeats = width <= MAX_CHOICE_COLUMNS_IF_LONG && block->left > 0 && rows->count >= 4;
    int status = 0;
    for (size_t column = 0; !status && repeats && column < block->left; column++) {
        status = listing_group(rows, &column, 1);
        repeats = 2 * rows->entries <= rows->count;
    }
    listing_free(rows);
    if (!status && (repeats || width == 1))
        return INPUT_FAIL("%s: it seems to hold one choice a row; name the columns with --long "
                          "MEMBER,VOTE,CHOICE, or else give --wide or --transpose",
                          sheet->name);
    return status;
}

static evidence read_labels(const grid *block, const listing *rows, const listing *columns) {
    const table *sheet = rows->sheet;
    evidence signs = {0};
    if (block->top)
        weigh(&signs, -majority_side(columns, 0));
    for (size_t column = 0; column < sheet->column_count; column++) {
        if (grid_has_column(block, column))
            continue;
        if (block->top)
            weigh(&signs, words_side(table_cell(sheet, 0, column)));
        weigh(&signs, majority_side(rows, column));
        for (size_t row = 1; row < block->top; row++)
            weigh(&signs, -words_side(table_cell(sheet, row, column)));
    }
    return signs;
}

static evidence read_shape(const grid *block, const listing *rows, const listing *columns) {
    /* Nobody lists votes by name and leaves out who cast them. */
    if (block->top == 0 || block->left == 0)
        return (evidence){.wide = block->left > 0};
    bool rows_numbered = true;
    for (size_t column = 0; column < block->left; column++)
        rows_numbered &= mostly_numbered(rows, column);
    bool columns_numbered = mostly_numbered(columns, 0);
    bool named = listing_best_column(rows->sheet, WORDS_NAME) != TABLE_NONE;
    return (evidence){.wide = columns_numbered && !rows_numbered,
                      .transposed = rows_numbered && !columns_numbered && !named &&
                                    !listing_is_numeric(rows, 0)};
}

int grid_orient(const reader *input, grid *block) {
    const table *sheet = &input->sheet;
    block->transposed = input->settings->transpose;
    if (input->settings->transpose || input->settings->wide)
        return 0;
    listing rows = {.sheet = sheet, .first = block->top, .count = sheet->row_count - block->top};
    listing columns = {.sheet = sheet,
                       .by_column = true,
                       .first = block->left,
                       .count = block->right - block->left};
    int status = refuse_if_long(sheet, block, &rows);
    if (status)
        return status;
    evidence signs = read_labels(block, &rows, &columns);
    if (!signs.wide && !signs.transposed)
        signs = read_shape(block, &rows, &columns);
    if (signs.wide == signs.transposed)
        return INPUT_FAIL("%s: its labels do not say whether a row is a member or a vote; give "
                          "--wide if it is a member, or --transpose if it is a vote",
                          sheet->name);
    block->transposed = signs.transposed;
    return 0;
}
