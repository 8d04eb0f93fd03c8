/* Reads roll calls in the layouts that people keep them in; doc/input-files.md describes them. */
#ifndef APPS_IDEALPOINT_INPUT_ROLLCALL_H
#define APPS_IDEALPOINT_INPUT_ROLLCALL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ROLLCALL_NAY = -1, ROLLCALL_MISSING = 0, ROLLCALL_YEA = 1 };

/* Each field is the text of one flag, unparsed. NULL or false leaves the matter to the content. */
typedef struct rollcall_settings {
    const char *members;      /* --members FILE: a table of names, parties and so on, by id */
    const char *yea;          /* --yea CODES: comma-separated; goes with --nay */
    const char *nay;          /* --nay CODES */
    const char *long_columns; /* --long MEMBER,VOTE,CHOICE: one row for each choice */
    const char *member_key;   /* --member-key COLUMNS: comma-separated, as are the next two */
    const char *vote_key;     /* --vote-key COLUMNS */
    const char *name;         /* --name COLUMNS */
    const char *party;        /* --party COLUMN */
    const char *switchers;    /* --switchers merge|split: for members whose party changes */
    const char *where;        /* --where COLUMN=VALUE,...: the rows to keep */
    bool transpose;           /* --transpose: one row for each vote */
    bool wide;                /* --wide: one row for each member */
    const char *header_rows;  /* --header-rows N: rows above the first choice, 0 for none */
    const char *first_choice; /* --first-choice COLUMN: name or number (from 1) of the column */
    const char *last_choice;  /* --last-choice COLUMN */
    const char *conflicts;    /* --conflicts refuse|missing|first|last: for repeats that differ */
    const char *encoding;     /* --encoding NAME: any name that iconv knows */
    const char *delimiter;    /* --delimiter comma|semicolon|tab|space|CHARACTER */
} rollcall_settings;

/* The members or the votes, in the order of the file. All text is UTF-8, and none of it is NULL. */
typedef struct rollcall_list {
    size_t count;
    char **ids;   /* unique: the file's own where it has them, else the position from 1 */
    char **names; /* may repeat; the id where the file gives no name */
    size_t column_count;
    char **column_names; /* the file's other columns: unique, and never "id" or "name" */
    char **cells;        /* cells[entry * column_count + column] */
} rollcall_list;

typedef struct rollcall {
    rollcall_list members;
    rollcall_list votes;
    int8_t *choices; /* choices[member * votes.count + vote] */
    char *notes;     /* a line or two on what was read and merged, with no final newline */
    char *warnings;  /* on guesses that the data could not settle; may be empty */
} rollcall;

/* Returns 0, or a failure whose fnc_error_message() gives the file, line and cause and leaves
 * `result` empty. NULL settings mean the defaults. */
int rollcall_read(const char *path, const rollcall_settings *settings, rollcall *result);

/* Releases every pointer above, and each string, with free(), and empties the struct. */
void rollcall_free(rollcall *calls);

/* Takes out the members and votes that are not marked. NULL marks all. */
void rollcall_keep(rollcall *calls, const bool *members, const bool *votes);

/* The column with this heading in any letter case, or SIZE_MAX. */
size_t rollcall_find_column(const rollcall_list *list, const char *heading);

/* Finds the one member with this id, or else this name, or else these words in the name, in any
 * letter case. Fails when there is none, or with the candidates when there are several. */
int rollcall_find_member(const rollcall_list *members, const char *id_or_name, size_t *member);

#endif
