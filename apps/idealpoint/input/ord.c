/* Reads Poole and Rosenthal's fixed-width .ord files, by way of a wide table. */
#include "reader.h"

#include <stdlib.h>
#include <string.h>

enum { LABEL_WIDTH = 36, NUMBER_ROOM = 12 };

/* Columns count characters from 0. */
static const struct {
    const char *heading;
    size_t start, end;
} fields[] = {{"icpsr", 3, 8},      {"name", 25, 36},  {"congress", 0, 3}, {"state_icpsr", 8, 10},
              {"district", 10, 12}, {"state", 12, 20}, {"party", 20, 23}};
enum { FIELDS = sizeof fields / sizeof *fields };

static const char digits[] = "0123456789";

/* The place of a character in its line, or the line's end. */
static const char *column_at(const char *line, size_t column) {
    for (; column && *line && *line != '\n'; column--)
        text_take_character(&line);
    return line;
}

static const char *next_line(const char *line) {
    const char *end = strchrnul(line, '\n');
    return end + (*end != '\0');
}

static bool is_blank(const char *line) {
    return strchr("\n", line[strspn(line, " \t")]) != NULL;
}

/* How many choices the line holds, or 0 if it is not a member's. The edges of the state and the
 * name are checked, so that a shifted line is not read. */
static size_t count_choices(const char *line) {
    const char *choices = column_at(line, LABEL_WIDTH);
    size_t count = strspn(choices, digits);
    bool shaped = count && strspn(line, " 0123456789") == 12 && strspn(line + 7, digits) &&
                  strspn(column_at(line, 22), digits) && !strchr(digits, choices[-1]) &&
                  is_blank(choices + count);
    return shaped ? count : 0;
}

static const char *first_member(const text *source) {
    const char *line = source->data;
    for (size_t i = 0; *line && i <= TABLE_MAX_TITLE_ROWS; i++, line = next_line(line))
        if (count_choices(line))
            return line;
    return NULL;
}

bool ord_recognise(const text *source) {
    return first_member(source) != NULL;
}

static char *store(char **room, const char *start, size_t size) {
    char *copy = memcpy(*room, start, size);
    copy[size] = '\0';
    *room += size + 1;
    return text_trim(copy);
}

static void add_header(table *sheet, char **room) {
    for (size_t i = 0; i < sheet->column_count; i++) {
        char number[2 * NUMBER_ROOM];
        snprintf(number, sizeof number, "%zu", i < FIELDS ? 0 : i - FIELDS + 1);
        const char *heading = i < FIELDS ? fields[i].heading : number;
        sheet->cells[i] = store(room, heading, strlen(heading));
    }
    sheet->lines[sheet->row_count++] = 1;
}

static void add_member(table *sheet, const char *line, size_t number, char **room) {
    char **cells = sheet->cells + sheet->row_count * sheet->column_count;
    for (size_t i = 0; i < FIELDS; i++) {
        const char *start = column_at(line, fields[i].start);
        cells[i] = store(room, start, column_at(line, fields[i].end) - start);
    }
    const char *choices = column_at(line, LABEL_WIDTH);
    for (size_t i = FIELDS; i < sheet->column_count; i++)
        cells[i] = store(room, choices++, 1);
    sheet->lines[sheet->row_count++] = number;
}

static int add_members(const text *source, const char *first, table *sheet, char **room) {
    size_t number = 1, votes = sheet->column_count - FIELDS;
    for (const char *line = source->data; *line; line = next_line(line), number++) {
        size_t count = count_choices(line);
        if (is_blank(line))
            continue;
        if (count == votes)
            add_member(sheet, line, number, room);
        else if (count)
            return INPUT_FAIL("%s:%zu: this member has %zu choices and the first has %zu",
                              source->name, number, count, votes);
        else if (*line == '#' || (line < first && strspn(line, " 0123456789") < 8))
            sheet->skipped_rows++;
        else
            return INPUT_FAIL("%s:%zu: a line of an .ord file needs numbers in columns 1-12, a "
                              "party in 21-23, a name in 26-36 and only digits from 37",
                              source->name, number);
    }
    return 0;
}

int ord_read(reader *input, const text *source) {
    const rollcall_settings *settings = input->settings;
    if (settings->transpose || settings->long_columns || settings->header_rows ||
        settings->first_choice || settings->last_choice)
        return INPUT_FAIL("%s: it is an .ord file, whose layout is fixed, so no flag for the "
                          "layout applies",
                          source->name);
    const char *first = first_member(source);
    size_t votes = count_choices(first), width = FIELDS + votes;
    size_t rows = 1 + source->size / (LABEL_WIDTH + votes);
    if (rows * width > TABLE_MAX_CELLS)
        return INPUT_FAIL("%s: it passes the limit of %d cells", source->name, TABLE_MAX_CELLS);
    table *sheet = &input->sheet;
    *sheet = (table){.name = source->name,
                     .column_count = width,
                     .cells = calloc(rows * width, sizeof *sheet->cells),
                     .lines = calloc(rows, sizeof *sheet->lines),
                     .storage = malloc(2 * source->size + width * NUMBER_ROOM)};
    if (!sheet->cells || !sheet->lines || !sheet->storage)
        return INPUT_NO_MEMORY(source->name);
    memcpy(sheet->encoding, source->encoding, sizeof sheet->encoding);
    input->layout = ".ord";
    char *room = sheet->storage;
    add_header(sheet, &room);
    int status = add_members(source, first, sheet, &room);
    if (!status)
        status = filter_rows(input, 1);
    if (!status)
        status = codes_settle(&input->codes, sheet, 1, FIELDS, width, true);
    return status ? status : grid_read(input, &(grid){.top = 1, .left = FIELDS, .right = width});
}
