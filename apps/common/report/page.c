#include "page.h"

#include "plain_text.h"

#include <funcentric.h>
#include <string.h>

static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<style>\n"
    "body { font: 16px/1.5 Helvetica, Arial, sans-serif; color: #222; background: #fff;\n"
    "       max-width: 800px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }\n"
    "h1 { margin-bottom: 0 }\n"
    "h2 { font-size: 1.2em; margin: 1.6em 0 .4em; break-after: avoid }\n"
    "figure { margin: 0; break-inside: avoid }\n"
    "img { display: block; max-width: 100%; margin: auto }\n"
    "figcaption, footer { font-size: .9em; color: #444; margin-top: .6em }\n"
    "table { border-collapse: collapse; margin-bottom: 2em }\n"
    "th, td { border-bottom: 1px solid #ddd; padding: .15em 0 }\n"
    "th { text-align: left; font-weight: normal; padding-right: 3em }\n"
    "td { text-align: right }\n"
    "</style>\n";

static void put_element(FILE *page, const char *tag, const char *text) {
    fprintf(page, "<%s>", tag);
    put_html_text(page, text);
    fprintf(page, "</%s>\n", tag);
}

void page_begin(FILE *page, const char *title, const char *subject) {
    fputs(head, page);
    put_element(page, "title", title);
    put_element(page, "h1", title);
    if (subject)
        put_element(page, "p", subject);
}

static void put_base64(FILE *page, FILE *source) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t count = 3; count == 3;) {
        unsigned char bytes[3] = {0};
        count = fread(bytes, 1, sizeof bytes, source);
        int bits = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
        for (size_t i = 0; count && i < 4; i++)
            fputc(i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=', page);
    }
}

void page_add_picture(FILE *page, FILE *picture, const char *name, const char *heading,
                      const char *caption) {
    put_element(page, "h2", heading);
    fputs("<figure>\n<img alt=\"", page);
    put_html_text(page, heading);
    fprintf(page, "\" src=\"data:image/%s;base64,", strstr(name, ".gif") ? "gif" : "svg+xml");
    put_base64(page, picture);
    fputs("\">\n<figcaption>", page);
    put_html_text(page, caption);
    fprintf(page, " (<code>%s</code>)</figcaption>\n</figure>\n", name);
}

void page_end(FILE *page, json_t *summary) {
    fputs("<h2>Summary</h2>\n<table>\n", page);
    const char *key;
    json_t *value;
    json_object_foreach(summary, key, value) {
        char text[32];
        if (json_is_integer(value))
            snprintf(text, sizeof text, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
        else if (json_is_real(value))
            snprintf(text, sizeof text, "%.7g", json_real_value(value));
        else if (json_is_boolean(value))
            snprintf(text, sizeof text, "%s", json_is_true(value) ? "yes" : "no");
        else
            continue;
        fputs("<tr>", page);
        put_element(page, "th", key);
        put_element(page, "td", text);
    }
    fprintf(page,
            "</table>\n<footer>Made by funcentric %s. <code>summary.json</code> has the options, "
            "and each picture has a gnuplot script of the same name.</footer>\n</html>\n",
            fnc_version());
}
