/* The CSV writer, by the bytes that it writes. */
#include "apps/common/csv_writer.h"
#include "tests/tap.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static char *captured;
static size_t captured_size;

static FILE *capture(void) {
    FILE *stream = open_memstream(&captured, &captured_size);
    if (!stream)
        exit(1);
    return stream;
}

static void expect(FILE *stream, const char *expected, const char *name) {
    fclose(stream);
    if (!ok(strcmp(captured, expected) == 0, "%s", name))
        fprintf(stderr, "got: %s\n", captured);
    free(captured);
}

static void test_text(void) {
    static const char *const cases[][3] = {
        {"Müller", "Müller", "plain text is left alone"},
        {"A, B", "\"A, B\"", "a comma is quoted"},
        {"say \"no\"", "\"say \"\"no\"\"\"", "quotes are doubled"},
        {"a\nb", "\"a\nb\"", "a line break is quoted"},
        {"a;=1", "\"a;=1\"", "a semicolon is quoted"},
        {"=1+1", "'=1+1", "= starts no formula"},
        {"+A1", "'+A1", "+ starts no formula"},
        {"-2+3", "'-2+3", "- starts no formula"},
        {"@SUM(A1,B1)", "\"'@SUM(A1,B1)\"", "@ starts no formula"},
        {"\t=1", "\"'\t=1\"", "a tab hides no formula"},
        {"-1.5e-3", "-1.5e-3", "a negative number stays a number"},
        {"-", "-", "a lone dash is left alone"},
        {NULL, "", "NULL is empty"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        csv_writer csv = {.file = capture()};
        csv_put_text(&csv, cases[i][0]);
        expect(csv.file, cases[i][1], cases[i][2]);
    }
}

static void test_numbers(void) {
    csv_writer csv = {.file = capture()};
    csv_put_real(&csv, NAN);
    csv_put_real(&csv, -0.1);
    csv_put_real(&csv, 0.1 + 0.2);
    csv_end_row(&csv);
    csv_put_integer(&csv, INT64_MIN);
    csv_put_rounded(&csv, 2.0 / 3, 3);
    expect(csv.file, ",-0.1,0.30000000000000004\n-9223372036854775808,0.667",
           "numbers are short and exact");

    bool opened = csv_writer_open(&csv, "/dev/full") == 0;
    if (opened)
        csv_put_integer(&csv, 1);
    ok(opened && csv_writer_close(&csv) && strstr(fnc_error_message(), "No space"),
       "a full disk is an error");
}

int main(void) {
    test_text();
    test_numbers();
    return done_testing();
}
