#include "json_outputs.h"

#include "capture.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_BYTES = 16 << 20, LONGEST_NAME = 256 };

static bool is_in_word(int byte) {
    return isalnum(byte) || byte == '+' || byte == '-' || byte == '.';
}

/* Copies JSON with quotes round its numbers. They then keep their digits, and Python's NaN and
 * Infinity can be read. */
static void quote_words(const char *text, FILE *quoted) {
    bool in_string = false, in_word = false;
    for (; *text; text++) {
        if (!in_string && is_in_word((unsigned char)*text) != in_word) {
            in_word = !in_word;
            fputc('"', quoted);
        }
        if (in_string && *text == '\\' && text[1])
            fputc(*text++, quoted);
        else if (*text == '"')
            in_string = !in_string;
        fputc(*text, quoted);
    }
}

static json_t *parse(const char *text) {
    char *copy = NULL;
    size_t size;
    FILE *quoted = open_memstream(&copy, &size);
    if (!quoted)
        return NULL;
    quote_words(text, quoted);
    json_t *object = fclose(quoted) ? NULL : json_loads(copy, JSON_DISABLE_EOF_CHECK, NULL);
    free(copy);
    return object;
}

static void blank_out(char *text, const char *unwanted) {
    while ((text = strpbrk(text, unwanted)))
        *text = ' ';
}

/* Returns false once there is no room. The length of a name bounds the depth. */
// NOLINTNEXTLINE(misc-no-recursion)
static bool add_values(json_t *value, const char *name, json_t *outputs) {
    char inner[LONGEST_NAME];
    if (json_is_string(value)) {
        char *text =
            strdup(strcmp(json_string_value(value), "null") ? json_string_value(value) : "");
        if (text)
            blank_out(text, "\r\n");
        bool fits = text && capture_set_output(outputs, name, text);
        free(text);
        return fits;
    }
    for (size_t i = 0; i < json_array_size(value); i++)
        if (snprintf(inner, sizeof inner, "%s.%zu", name, i) >= LONGEST_NAME ||
            !add_values(json_array_get(value, i), inner, outputs))
            return false;
    const char *key;
    json_t *member;
    json_object_foreach(value, key, member) {
        if (snprintf(inner, sizeof inner, "%s%s%s", name, *name ? "." : "", key) >= LONGEST_NAME)
            return false;
        blank_out(inner, "=\r\n");
        if (!add_values(member, inner, outputs))
            return false;
    }
    return true;
}

const char *json_outputs_read(FILE *file, json_t *outputs) {
    off_t size = fseeko(file, 0, SEEK_END) ? 0 : ftello(file);
    size_t wanted = size < MOST_BYTES ? size : MOST_BYTES;
    char *text = calloc(wanted + 2, 1), *last = NULL;
    if (!text)
        return "is too large for the memory";
    text[0] = '\n';
    if (fseeko(file, size - (off_t)wanted, SEEK_SET) == 0 && fread(text + 1, 1, wanted, file) > 0)
        for (char *next = text; (next = strstr(next, "\n{")); next++)
            last = next;
    json_t *object = parse(last ? last : text);
    free(text);
    const char *fault = !json_is_object(object) ? "holds no JSON object"
                        : add_values(object, "", outputs)
                            ? NULL
                            : "has more values than results.csv takes";
    json_decref(object);
    return fault;
}
