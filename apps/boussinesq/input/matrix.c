/* A bare matrix, as FUNWAVE reads and NumPy writes: a line for each row of cells, from the south.
 */
#include "columns.h"

#include <math.h>
#include <stdio.h>

static int copy_cells(const table *sheet, raster_source *source) {
    double *cell = source->content;
    for (size_t row = 0; row < sheet->row_count; row++)
        for (size_t column = 0; column < sheet->column_count; column++, cell++)
            if (!word_is_among(table_cell(sheet, row, column),
                               (const char *const[]){"", "nan", "-nan", "na", NULL}))
                FNC_TRY(table_number(sheet, row, column, cell));
    return 0;
}

int matrix_parse(const text *content, const raster_settings *settings, raster_source *source) {
    table sheet;
    FNC_TRY(table_parse(content, &settings->table, &sheet));
    source->grid = (raster_grid){{(int64_t)sheet.column_count, 0, settings->spacing[0]},
                                 {(int64_t)sheet.row_count, 0, settings->spacing[1]},
                                 settings->over ? settings->over->unit : UNIT_METRES};
    snprintf(source->format, sizeof source->format, "a bare matrix, whose first line is the south");
    int status = source_allocate(source) || copy_cells(&sheet, source) ? FNC_ERROR_CALLBACK : 0;
    table_free(&sheet);
    return status;
}
