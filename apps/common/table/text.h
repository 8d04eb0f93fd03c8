/* Turns a file in any common encoding into UTF-8 whose lines end in "\n". */
#ifndef APPS_COMMON_TABLE_TEXT_H
#define APPS_COMMON_TABLE_TEXT_H

#include <funcentric/status.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TEXT_MAX_BYTES ((size_t)1 << 30)

/* fnc_fail, with a result that compilers and analysers can see is not zero. */
#define INPUT_FAIL(...) (fnc_fail(__VA_ARGS__), FNC_ERROR_CALLBACK)
#define INPUT_NO_MEMORY(name) INPUT_FAIL("%s: there is not enough memory to read it", name)

typedef struct text {
    const char *name; /* for messages; borrowed from the caller */
    char *data;       /* ends with its only NUL */
    size_t size;
    char encoding[32]; /* of the source */
    char delimiter;    /* 0, unless the text was made from a workbook or the like */
    bool is_guessed;   /* the encoding is one of several that would fit */
} text;

/* For `encoding`: as NULL, but East Asian text is read by a guess, which the caller must report. */
#define TEXT_MAY_BE_ASIAN "?"

/* A NULL encoding is told from the content: a byte-order mark, UTF-16, UTF-8, and failing those
 * Windows-1252, which includes Latin-1. Messages name the flag --encoding. Pipes can be read.
 * gzip and zip are unpacked, and a Stata file or the first sheet of an .xlsx workbook becomes CSV.
 */
int text_read(const char *path, const char *encoding, text *result);
int text_decode(const char *name, const void *bytes, size_t size, const char *encoding,
                text *result);
void text_free(text *source);

/* Steps over one character and gives its code point. The end gives 0, and is not passed. A byte
 * that is not UTF-8 gives a negative number. */
int32_t text_take_character(const char **string);

/* Orders like strcmp, but letters of any script match in either case, in any locale. */
int text_compare(const char *first, const char *second);

/* Whether `words` stands in `string` as whole words, in any letter case. */
bool text_has_words(const char *string, const char *words);

/* Cuts blanks and no-break spaces from both ends, in place. */
char *text_trim(char *string);

#endif
