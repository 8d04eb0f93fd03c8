/* Finds the rectangle of data among the rows of a file. */
#include "table.h"

#include "number.h"
#include "records.h"

#include <stdlib.h>
#include <string.h>

/* The rows and columns that make up the table. */
typedef struct frame {
    size_t top, bottom, left, right;
    bool short_header;
} frame;

static size_t filled_cells(const records *split, size_t row) {
    size_t filled = 0;
    for (size_t i = 0; i < split->rows[row].width; i++)
        filled += *records_row(split, row)[i] != '\0';
    return filled;
}

/* The width without the empty cells at the end. */
static size_t used_width(const records *split, size_t row) {
    size_t width = split->rows[row].width;
    while (width > 1 && !*records_row(split, row)[width - 1])
        width--;
    return width;
}

static size_t table_width(const records *split) {
    size_t agreeing, usual = records_usual_width(split, &agreeing), width = 1;
    for (size_t row = 0; row < split->count; row++)
        if (split->rows[row].width == usual && used_width(split, row) > width)
            width = used_width(split, row);
    return width;
}

static bool fits(const records *split, size_t row, size_t width) {
    return used_width(split, row) <= width && width <= split->rows[row].width;
}

/* "#" alone may head a column, and "#ff0000" may be a value. */
static bool is_comment(const records *split, size_t row, size_t width) {
    return records_row(split, row)[0][0] == '#' && !fits(split, row, width);
}

static bool is_title(const records *split, size_t row, size_t width) {
    if (row + 1 == split->count)
        return false;
    size_t filled = filled_cells(split, row);
    if (is_comment(split, row, width) || strncmp(records_row(split, row)[0], "# ", 2) == 0 ||
        (width > 1 && filled <= 1 && (width > 2 || used_width(split, row) == 1)))
        return true;
    bool set_apart = split->rows[row + 1].after_blank && !split->rows[split->count - 1].after_blank;
    if (fits(split, row, width))
        return set_apart && 2 * filled < width;
    /* Several cells may be a header that is wrong, so what follows must be a better one. */
    size_t next = row + 1;
    while (next + 1 < split->count && next < row + TABLE_MAX_TITLE_ROWS &&
           (!fits(split, next, width) || filled_cells(split, next) == 1))
        next++;
    return records_look_like_header(split, next) ||
           ((set_apart || 2 * filled < width) &&
            !number_parse(records_row(split, next)[0], true, NULL));
}

/* NumPy and gnuplot write the header as a comment. Removes the mark if this row is such a one. */
static bool uncover_header(records *split, size_t row, size_t width) {
    record *header = &split->rows[row];
    char **cells = records_row(split, row);
    if (cells[0][0] != '#' || records_look_like_header(split, row + 1))
        return false;
    bool numbers_follow = records_hold_number(split, row + 1);
    if (strcmp(cells[0], "#") == 0 && header->width == width + 1 && numbers_follow) {
        header->first++;
        header->width--;
        return true;
    }
    bool whole = header->width == width && filled_cells(split, row) == width && cells[0][1];
    if (!whole || (width == 1 && !numbers_follow))
        return false;
    cells[0] += 1 + strspn(cells[0] + 1, " ");
    return true;
}

static bool column_is_empty(const records *split, const frame *area, size_t column) {
    for (size_t row = area->top; row < area->bottom; row++)
        if (fits(split, row, area->right) && *records_row(split, row)[column])
            return false;
    return true;
}

static frame find_frame(records *split, bool row_names) {
    frame area = {.bottom = split->count, .right = table_width(split)};
    for (; area.top < TABLE_MAX_TITLE_ROWS; area.top++) {
        size_t row = area.top, width = area.right;
        area.short_header = row_names && width > 2 && split->rows[row].width == width - 1 &&
                            !is_comment(split, row, width) && row + 1 < split->count &&
                            !records_look_like_header(split, row + 1);
        if (area.short_header || !is_title(split, row, width))
            break;
    }
    if (area.top && !area.short_header && uncover_header(split, area.top - 1, area.right))
        area.top--;
    /* Footnotes stand below a blank row and hold no delimiter. */
    for (size_t row = split->count - 1;
         area.right > 1 && row > area.top + 1 && split->rows[row].width == 1 &&
         !number_parse(records_row(split, row)[0], true, NULL);
         row--)
        if (split->rows[row].after_blank)
            area.bottom = row;
    while (!area.short_header && area.left + 1 < area.right &&
           column_is_empty(split, &area, area.left))
        area.left++;
    return area;
}

static int copy_rows(records *split, const frame *area, table *result) {
    size_t width = result->column_count = area->right - area->left;
    /* Only rows that fit are copied, so the cells that were split bound the room needed. */
    result->cells = calloc(split->cell_count + 1, sizeof *result->cells);
    result->lines = calloc(split->count, sizeof *result->lines);
    if (!result->cells || !result->lines)
        return INPUT_NO_MEMORY(result->name);
    for (size_t row = area->top; row < area->bottom; row++) {
        char **from = records_row(split, row), **to = result->cells + result->row_count * width;
        if (row == area->top && area->short_header) {
            to[0] = strchr(from[0], '\0');
            memcpy(to + 1, from, (width - 1) * sizeof *to);
        } else if (fits(split, row, area->right)) {
            memcpy(to, from + area->left, width * sizeof *to);
        } else if (is_comment(split, row, area->right)) {
            continue;
        } else {
            return INPUT_FAIL("%s:%zu: this row has %zu cells and others have %zu (read as %s; "
                              "--delimiter changes that)",
                              result->name, split->rows[row].line, split->rows[row].width,
                              area->right, table_delimiter_description(result->delimiter));
        }
        result->lines[result->row_count++] = split->rows[row].line;
    }
    result->skipped_rows = split->count - result->row_count;
    return result->row_count ? 0 : INPUT_FAIL("%s: it holds no table", result->name);
}

static void find_decimal_marks(const records *split, const frame *area, table *sheet) {
    for (size_t i = split->rows[area->top].first; i < split->cell_count; i++) {
        const char *cell = split->cells[i];
        const char *mark = cell[0] && cell[1] ? strpbrk(cell, ",.") : NULL;
        if (!mark)
            continue;
        bool *shown = *mark == ',' ? &sheet->decimal_comma : &sheet->decimal_point;
        *shown = *shown || (number_parse(cell, true, NULL) && !number_may_be_grouped(cell));
    }
}

int table_parse(const text *source, const table_options *options, table *result) {
    const table_options defaults = {0};
    options = options ? options : &defaults;
    *result = (table){.name = source->name};
    memcpy(result->encoding, source->encoding, sizeof result->encoding);
    records split = {0};
    int status = delimiter_choose(source, options, &result->delimiter);
    result->is_literal = options->delimiter && result->delimiter == TABLE_ONE_COLUMN;
    if (!status)
        status = result->is_literal ? records_of_lines(source, &split)
                                    : records_split(source, result->delimiter, false, &split);
    if (!status && split.count == 0)
        status = INPUT_FAIL("%s: it is empty", source->name);
    if (!status) {
        frame area = find_frame(&split, options->row_names);
        status = copy_rows(&split, &area, result);
        if (!status && result->is_literal)
            result->cells[0] = text_trim(result->cells[0]);
        find_decimal_marks(&split, &area, result);
    }
    result->storage = split.storage;
    split.storage = NULL;
    records_release(&split);
    if (status)
        table_free(result);
    return status;
}

int table_read(const char *path, const table_options *options, table *result) {
    *result = (table){0};
    text source;
    int status = text_read(path, options ? options->encoding : NULL, &source);
    if (!status)
        status = table_parse(&source, options, result);
    text_free(&source);
    return status;
}

void table_free(table *sheet) {
    free(sheet->cells);
    free(sheet->lines);
    free(sheet->storage);
    *sheet = (table){0};
}

size_t table_find_column(const table *sheet, const char *heading) {
    for (size_t column = 0; column < sheet->column_count; column++)
        if (text_compare(table_cell(sheet, 0, column), heading) == 0)
            return column;
    return TABLE_NONE;
}

int table_number(const table *sheet, size_t row, size_t column, double *value) {
    const char *cell = table_cell(sheet, row, column);
    if (!number_parse(cell, true, value))
        return INPUT_FAIL("%s:%zu: \"%.60s\" in column %zu is not a number", sheet->name,
                          sheet->lines[row], cell, column + 1);
    bool commas = sheet->decimal_comma || sheet->delimiter == ';';
    bool doubtful = strchr(cell, ',') ? !commas || sheet->decimal_point
                                      : sheet->decimal_comma && !sheet->decimal_point;
    if (doubtful && number_may_be_grouped(cell))
        return INPUT_FAIL("%s:%zu: the mark in \"%s\" could be decimal or separate thousands; "
                          "drop it, or add a fourth decimal",
                          sheet->name, sheet->lines[row], cell);
    return 0;
}
