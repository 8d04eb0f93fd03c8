#include "lib/checkpoint/problem.h"

#include <funcentric.h>
#include <stdio.h>
#include <string.h>

typedef struct text_span {
    const char *start;
    size_t length;
} text_span;

typedef struct setting {
    text_span line, name, value;
} setting;

static bool is_equal(text_span a, text_span b) {
    return a.length == b.length && memcmp(a.start, b.start, a.length) == 0;
}

static bool take_setting(text_span *text, setting *next) {
    while (text->length > 0 && *text->start == '\n')
        *text = (text_span){text->start + 1, text->length - 1};
    if (text->length == 0)
        return false;
    const char *end = memchr(text->start, '\n', text->length);
    text_span line = {text->start, end ? (size_t)(end - text->start) : text->length};
    const char *equals = memchr(line.start, '=', line.length);
    size_t name = equals ? (size_t)(equals - line.start) : line.length, skipped = name + !!equals;
    *next = (setting){line, {line.start, name}, {line.start + skipped, line.length - skipped}};
    *text = (text_span){text->start + line.length, text->length - line.length};
    return true;
}

/* A name may come more than once: its k-th line is compared with the other's k-th. */
static bool find_counterpart(text_span own, const setting *wanted, text_span other,
                             setting *found) {
    int earlier = 0;
    for (setting each; take_setting(&own, &each) && each.line.start != wanted->line.start;)
        earlier += is_equal(each.name, wanted->name);
    while (take_setting(&other, found))
        if (is_equal(found->name, wanted->name) && earlier-- == 0)
            return true;
    return false;
}

static int shown_length(text_span span) {
    enum { LONGEST_SHOWN = 200 };
    return span.length < LONGEST_SHOWN ? (int)span.length : LONGEST_SHOWN;
}

static void describe(char *text, size_t size, text_span name, text_span was, text_span is) {
    size_t used = strlen(text);
    snprintf(text + used, size - used, "%s%.*s was %.*s and is now %.*s", used ? "; " : "",
             shown_length(name), name.start, shown_length(was), was.start, shown_length(is),
             is.start);
}

bool problem_differences(const char *earlier, size_t earlier_size, const char *now, char *text,
                         size_t size) {
    const text_span before = {earlier, earlier_size}, after = {now, strlen(now)};
    const text_span unset = {"not given", strlen("not given")};
    setting each, other;
    text[0] = '\0';
    for (text_span rest = before; take_setting(&rest, &each);) {
        bool found = find_counterpart(before, &each, after, &other);
        if (!found || !is_equal(each.line, other.line))
            describe(text, size, each.name, each.value, found ? other.value : unset);
    }
    for (text_span rest = after; take_setting(&rest, &each);)
        if (!find_counterpart(after, &each, before, &other))
            describe(text, size, each.name, unset, each.value);
    return text[0] != '\0';
}

int fnc_problem_differences(const char *earlier, const char *now, char *text, size_t size) {
    char brief[2];
    bool has_room = text && size >= sizeof brief;
    if (text && size > 0)
        text[0] = '\0';
    earlier = earlier ? earlier : "";
    return problem_differences(earlier, strlen(earlier), now ? now : "", has_room ? text : brief,
                               has_room ? size : sizeof brief);
}
