#include "columns.h"

#include "apps/common/table/number.h"

bool columns_have_header(const table *sheet) {
    for (size_t column = 0; column < sheet->column_count; column++)
        if (number_parse(table_cell(sheet, 0, column), true, NULL))
            return false;
    return true;
}

size_t columns_find(const table *sheet, name_role role) {
    size_t found = TABLE_NONE;
    for (size_t column = 0; column < sheet->column_count; column++) {
        if (name_interpret(table_cell(sheet, 0, column)).role != role)
            continue;
        if (found != TABLE_NONE)
            return TABLE_NONE;
        found = column;
    }
    return found;
}

raster_unit columns_unit(const table *sheet, size_t column) {
    const char *heading = table_cell(sheet, 0, column);
    char unit[32];
    name_stated_unit(heading, unit);
    return *unit ? name_coordinate_unit(unit) : name_interpret(heading).unit;
}
