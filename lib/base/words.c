#include "lib/base/words.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void words_add(word_array *list, const char *format, ...) {
    char **words =
        list->out_of_memory ? NULL : realloc(list->words, (list->count + 2) * sizeof *words);
    if (words)
        list->words = words;
    va_list arguments;
    va_start(arguments, format);
    list->out_of_memory = !words || vasprintf(&words[list->count], format, arguments) < 0;
    va_end(arguments);
    list->count += !list->out_of_memory;
    if (words)
        words[list->count] = NULL;
}

bool words_read(word_array *list, const char *path, int delimiter) {
    FILE *file = fopen(path, "re");
    if (!file)
        return false;
    char *word = NULL;
    size_t room = 0;
    for (ssize_t length; (length = getdelim(&word, &room, delimiter, file)) > 0;)
        words_add(list, "%.*s", (int)length - (word[length - 1] == delimiter), word);
    bool whole = !ferror(file);
    free(word);
    fclose(file);
    return whole;
}

static void put_quoted(FILE *stream, const char *word) {
    const char *plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+=/.,:@%";
    if (*word && !word[strspn(word, plain)]) {
        fputs(word, stream);
        return;
    }
    fputc('\'', stream);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    fputc('\'', stream);
}

char *words_quoted(char *const *words) {
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    if (!stream)
        return NULL;
    for (char *const *word = words; *word; word++) {
        if (word != words)
            fputc(' ', stream);
        put_quoted(stream, *word);
    }
    if (fclose(stream) == 0)
        return text;
    free(text);
    return NULL;
}

void words_free(word_array *list) {
    while (list->count > 0)
        free(list->words[--list->count]);
    free(list->words);
    *list = (word_array){0};
}
