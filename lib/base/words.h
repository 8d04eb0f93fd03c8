/* A growing list of strings, which ends with NULL as a command line does. */
#ifndef FNC_WORDS_H
#define FNC_WORDS_H

#include <funcentric.h>
#include <stdbool.h>

/* All zero is empty. After memory has run out, nothing more is added. */
typedef struct word_array {
    char **words;
    int count;
    bool out_of_memory;
} word_array;

void words_add(word_array *list, const char *format, ...) FNC_PRINTF(2, 3);

/* Adds the parts of a file that end with `delimiter`, without it. Returns false if it cannot be
 * read. */
bool words_read(word_array *list, const char *path, int delimiter);

/* As a shell would need them, for the caller to free. NULL without memory. */
char *words_quoted(char *const *words);

void words_free(word_array *list);

#endif
