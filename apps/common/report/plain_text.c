#include "plain_text.h"

#include "apps/common/table/text.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define REPLACEMENT "\uFFFD"
#define WORD_JOINER "\u2060"

enum { CHARACTER_SIZE = 5 };

static bool is_control(int32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E);
}

/* Copies what stands for the first character of `text`, and returns the rest. */
static const char *take_character(const char *text, char character[CHARACTER_SIZE]) {
    const char *rest = text;
    int32_t code = text_take_character(&rest);
    bool is_allowed_in_xml = code >= 0 && code != 0xFFFE && code != 0xFFFF;
    if (is_allowed_in_xml)
        snprintf(character, CHARACTER_SIZE, "%.*s", (int)(rest - text),
                 is_control(code) ? " " : text);
    else
        snprintf(character, CHARACTER_SIZE, REPLACEMENT);
    return rest;
}

/* Between single quotes gnuplot expands nothing, but it misreads some runs of doubled quotes, so an
 * apostrophe becomes the typographic one. It also copies "&#x" and "]]>" into SVG as they are, so
 * an invisible character breaks those up. */
quoted_text quote_for_gnuplot(const char *name, int most) {
    quoted_text quoted = {"'", 0};
    char *end = quoted.text + 1, character[CHARACTER_SIZE];
    most = most < QUOTED_MOST_CHARACTERS ? most : QUOTED_MOST_CHARACTERS;
    while (*name && quoted.characters < most) {
        name = take_character(name, character);
        if (++quoted.characters == most && *name)
            end = stpcpy(end, "…");
        else
            end = stpcpy(end, *character == '\'' ? "’" : character);
        if ((*character == '&' && *name == '#') || (*character == ']' && *name == '>'))
            end = stpcpy(end, WORD_JOINER);
    }
    *end = '\'';
    return quoted;
}

void put_html_text(FILE *page, const char *text) {
    while (*text) {
        char character[CHARACTER_SIZE];
        text = take_character(text, character);
        if (strchr("<>&\"'", *character))
            fprintf(page, "&#%d;", *character);
        else
            fputs(character, page);
    }
}
