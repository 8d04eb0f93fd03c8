/* libFuzzer target for the text decoder, the table reader and its numbers. */
#include "apps/common/table/table.h"

#include <math.h>
#include <stdlib.h>

static void check(const table *sheet) {
    if (sheet->row_count == 0 || sheet->column_count == 0)
        abort();
    for (size_t row = 0; row < sheet->row_count; row++) {
        if (sheet->lines[row] <= (row ? sheet->lines[row - 1] : 0))
            abort();
        for (size_t column = 0; column < sheet->column_count; column++) {
            double value;
            if (table_number(sheet, row, column, &value) == 0 && !isfinite(value))
                abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    text source;
    if (text_decode("input", bytes, size, NULL, &source) != 0)
        return 0;
    table sheet;
    const table_options options = {.several_columns = size & 1, .row_names = size & 2};
    if (table_parse(&source, &options, &sheet) == 0)
        check(&sheet);
    table_free(&sheet);
    text_free(&source);
    return 0;
}
