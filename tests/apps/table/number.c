/* The number reader against the C library's, which rounds correctly. */
#include "apps/common/table/number.h"
#include "tests/tap.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

static size_t count_disagreements(void) {
    unsigned short seed[3] = {1, 2, 3};
    size_t wrong = 0;
    for (int i = 0; i < 100000; i++) {
        char written[80];
        double value = (erand48(seed) - 0.5) * 2000, read = 0;
        int decimals = (int)(nrand48(seed) % 20), exponent = (int)(nrand48(seed) % 600) - 300;
        snprintf(written, sizeof written, "%.*fe%d", decimals, value,
                 i % 2 ? exponent : exponent / 12);
        double expected = strtod(written, NULL);
        char *mark = strchr(written, '.');
        if (mark && i % 3 == 0)
            *mark = ',';
        wrong += !number_parse(written, true, &read) || read != expected;
    }
    return wrong;
}

int main(void) {
    ok(count_disagreements() == 0, "100000 numbers have the bits that strtod gives");

    const struct {
        const char *text;
        double value;
    } good[] = {{" +1.5 ", 1.5},
                {".5", 0.5},
                {"5.", 5},
                {"1.5D3", 1500},
                {"\u22122,25", -2.25},
                {"4.9e-324", 4.9e-324},
                {"1e-99999999999999999999", 0}};
    for (size_t i = 0; i < sizeof good / sizeof *good; i++) {
        double value = -1;
        ok(number_parse(good[i].text, true, &value) && value == good[i].value, "reads '%s'",
           good[i].text);
    }
    const char *bad[] = {"", ".", "-", "1e", "1e999", "nan", "inf", "0x10", "1,234.5", "1 2", "1,"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++)
        ok(!number_parse(bad[i], true, NULL), "refuses '%s'", bad[i]);

    double value = 0;
    const char *list = "1,5", *end = number_scan(list, false, &value);
    ok(end == list + 1 && value == 1, "a comma ends the number unless it is a decimal mark");

    const char *name = "reads a point where the locale has a comma";
    if (setlocale(LC_ALL, "de_DE.UTF-8"))
        ok(number_parse("0.12345678901234567", false, &value) && value == 0.12345678901234567, "%s",
           name);
    else
        skip(name, "no German locale");
    return done_testing();
}
