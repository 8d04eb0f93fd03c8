/* show_table FILE [--encoding NAME] [--delimiter NAME] prints the table as JSON. */
#include "apps/common/table/table.h"
#include "json.h"

#include <string.h>

/* A cell that is refused as a number appears as the message. */
static void print_numbers(const table *sheet, size_t row) {
    for (size_t column = 0; column < sheet->column_count; column++) {
        double value;
        fputs(column ? ", " : "[", stdout);
        if (table_number(sheet, row, column, &value) == 0)
            printf("%.17g", value);
        else
            print_string(fnc_error_message());
    }
    putchar(']');
}

int main(int argc, char **argv) {
    table_options options = {0};
    for (int i = 2; i + 1 < argc; i += 2)
        *(strcmp(argv[i], "--encoding") == 0 ? &options.encoding : &options.delimiter) =
            argv[i + 1];
    table sheet;
    if (argc < 2 || table_read(argv[1], &options, &sheet) != 0)
        return print_refusal();
    printf("{\"skipped\": %zu, \"rows\": [", sheet.skipped_rows);
    for (size_t row = 0; row < sheet.row_count; row++) {
        printf("%s\n{\"line\": %zu, \"cells\": ", row ? "," : "", sheet.lines[row]);
        print_strings(sheet.cells, row * sheet.column_count, sheet.column_count);
        fputs(", \"numbers\": ", stdout);
        print_numbers(&sheet, row);
        putchar('}');
    }
    puts("]}");
    table_free(&sheet);
    return 0;
}
