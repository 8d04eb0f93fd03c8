#include "gauge_list.h"

#include "columns.h"

#include <stdlib.h>

typedef struct gauge_columns {
    size_t top, name, x, y;
} gauge_columns;

static int choose_columns(gauge_list *list, gauge_columns *at) {
    static const char *const names[] = {"name", "gauge", "station", "label", "id", NULL};
    const table *sheet = &list->sheet;
    *at = (gauge_columns){.top = columns_have_header(sheet), .x = 1, .y = 2};
    bool found = sheet->column_count == 3;
    if (at->top) {
        at->x = columns_find(sheet, ROLE_X);
        at->y = columns_find(sheet, ROLE_Y);
        at->name = found ? 3 - at->x - at->y : TABLE_NONE;
        for (const char *const *name = names; *name && at->name == TABLE_NONE; name++)
            at->name = table_find_column(sheet, *name);
        found = at->x != TABLE_NONE && at->y != TABLE_NONE && at->name != TABLE_NONE;
    }
    if (!found)
        return INPUT_FAIL("%s:%zu: a list of gauges needs the columns name, x and y", sheet->name,
                          sheet->lines[0]);
    list->unit = at->top ? columns_unit(sheet, at->x) : UNIT_UNKNOWN;
    return 0;
}

/* Names head the columns of gauges.csv, beside "time". */
static int check_name(const gauge_list *list, const listed_gauge *gauge) {
    if (!*gauge->name || text_compare(gauge->name, "time") == 0)
        return INPUT_FAIL("%s:%zu: a gauge needs a name, other than \"time\"", list->sheet.name,
                          gauge->line);
    for (const listed_gauge *other = list->gauges; other < gauge; other++)
        if (text_compare(other->name, gauge->name) == 0)
            return INPUT_FAIL("%s:%zu: the name \"%.60s\" is also on line %zu", list->sheet.name,
                              gauge->line, gauge->name, other->line);
    return 0;
}

int gauge_list_parse(const text *content, const table_options *options, gauge_list *result) {
    *result = (gauge_list){0};
    const table *sheet = &result->sheet;
    table_options several = *options;
    several.several_columns = true;
    gauge_columns at;
    if (table_parse(content, &several, &result->sheet) || choose_columns(result, &at))
        return FNC_ERROR_CALLBACK;
    size_t count = sheet->row_count - at.top;
    if (count == 0 || count > GAUGE_LIST_MAX)
        return INPUT_FAIL("%s: it lists %zu gauges, and there must be from 1 to %d", sheet->name,
                          count, GAUGE_LIST_MAX);
    result->gauges = calloc(count, sizeof *result->gauges);
    if (!result->gauges)
        return INPUT_NO_MEMORY(sheet->name);
    for (size_t row = at.top; row < sheet->row_count; row++) {
        listed_gauge *gauge = &result->gauges[result->count++];
        *gauge = (listed_gauge){.name = table_cell(sheet, row, at.name), .line = sheet->lines[row]};
        if (table_number(sheet, row, at.x, &gauge->x) ||
            table_number(sheet, row, at.y, &gauge->y) || check_name(result, gauge))
            return FNC_ERROR_CALLBACK;
    }
    return 0;
}

void gauge_list_free(gauge_list *list) {
    free(list->gauges);
    table_free(&list->sheet);
    *list = (gauge_list){0};
}
