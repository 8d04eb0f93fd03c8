/* Which cells mean yea and which nay. */
#ifndef APPS_IDEALPOINT_INPUT_CODES_H
#define APPS_IDEALPOINT_INPUT_CODES_H

#include "apps/common/table/table.h"

#include <stdio.h>

enum { CODES_MAX = 64 };

typedef enum cell_kind {
    CELL_BLANK,  /* empty, or NA and the like */
    CELL_DIGIT,  /* a numeric code, which means nothing without a scheme */
    CELL_WORD,   /* yea or nay in words */
    CELL_ABSENT, /* a word for neither */
    CELL_OTHER
} cell_kind;

typedef struct code {
    const char *text;          /* borrowed from the table */
    size_t count, row, column; /* and where it first stands */
    int8_t choice;
} code;

typedef struct codebook {
    char *given[CODES_MAX]; /* the codes of --yea, then those of --nay */
    size_t yea_count, given_count;
    code seen[CODES_MAX];
    size_t seen_count;
    const char *scheme; /* its name, where the digits follow a published one */
} codebook;

int codes_start(codebook *codes, const char *yea, const char *nay);
void codes_free(codebook *codes);

cell_kind codes_kind(const codebook *codes, const char *cell);

/* Settles the meaning of each code in the rows from `top` and the columns from `left` until
 * `right`, or refuses. `voteview` says that the format itself calls for Voteview's codes. */
int codes_settle(codebook *codes, const table *sheet, size_t top, size_t left, size_t right,
                 bool voteview);

/* The meaning of a cell that codes_settle has seen. */
int8_t codes_choice(const codebook *codes, const char *cell);

/* Prints such as "yea Y, nay N, missing E/blank". */
void codes_describe(const codebook *codes, FILE *stream);

/* Rewrites a whole number saved as a float, 14226.0 or 1.4226E+04, as 14226, in place. */
void codes_spell_whole(char *cell);

#endif
