#include "plain_text.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#define REPLACEMENT "\uFFFD"
#define WORD_JOINER "\u2060"

enum { CHARACTER_SIZE = 5 };

static bool is_allowed_in_xml(uint32_t code) {
    return code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) && code != 0xFFFE && code != 0xFFFF;
}

static bool is_control(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E);
}

/* Copies what stands for the first character of `text`, and returns the rest. */
static const char *take_character(const char *text, char character[CHARACTER_SIZE]) {
    static const uint32_t least_code[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    int length = 1 + (*bytes >= 0xC0) + (*bytes >= 0xE0) + (*bytes >= 0xF0), taken = 1;
    uint32_t code = length == 1 ? *bytes : *bytes & (0xFFU >> length);
    for (; taken < length && (bytes[taken] & 0xC0) == 0x80; taken++)
        code = code << 6 | (bytes[taken] & 0x3F);
    bool whole = length == 1 ? code < 0x80 : taken == length && code >= least_code[length];
    if (!whole || !is_allowed_in_xml(code))
        snprintf(character, CHARACTER_SIZE, REPLACEMENT);
    else
        snprintf(character, CHARACTER_SIZE, "%.*s", taken, is_control(code) ? " " : text);
    return text + taken;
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
