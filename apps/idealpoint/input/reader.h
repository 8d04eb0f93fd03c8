/* What the readers of the different layouts share. */
#ifndef APPS_IDEALPOINT_INPUT_READER_H
#define APPS_IDEALPOINT_INPUT_READER_H

#include "apps/common/table/table.h"
#include "codes.h"
#include "listing.h"
#include "rollcall.h"

#include <stdio.h>

enum { ROLLCALL_MAX_CHOICES = 250000000 };

typedef enum conflict_rule {
    CONFLICTS_REFUSE,
    CONFLICTS_MISSING,
    CONFLICTS_FIRST,
    CONFLICTS_LAST
} conflict_rule;

typedef struct reader {
    const rollcall_settings *settings;
    table sheet;
    table members; /* of --members, or zeroed */
    codebook codes;
    conflict_rule conflicts;
    size_t header_rows;    /* TABLE_NONE until the settings or the content give it */
    const char *layout;    /* for the notes */
    bool members_have_ids; /* rather than positions */
    FILE *remarks;         /* sentences for the second line of the notes, each after a space */
    FILE *warnings;        /* likewise */
    bool splits_switchers;
    uint32_t *set_on_line; /* for each choice, the line that first gave it, or 0 */
    size_t conflict_count;
    rollcall *result;
} reader;

/* rollcall_read for text that is already in memory. `members` may be NULL. */
int rollcall_parse(const text *source, const text *members, const rollcall_settings *settings,
                   rollcall *result);

/* Where the choices stand in a table that has one in each cell. */
typedef struct grid {
    size_t top, left, right; /* the rows from `top`, and the columns from `left` until `right` */
    bool transposed;
} grid;

static inline bool grid_has_column(const grid *block, size_t column) {
    return column >= block->left && column < block->right;
}

int grid_find(reader *input, grid *result);
int grid_orient(const reader *input, grid *block);
int grid_read(reader *input, const grid *block);

bool ord_recognise(const text *source);
int ord_read(reader *input, const text *source);

/* Makes CSV of lines that each hold a name and then one run of digits. It has no data if the text
 * is not of that kind. */
int digit_runs_to_csv(const text *source, text *csv);

/* Leaves input->layout NULL if the table is not one with a row for each choice. */
int long_read(reader *input);

int members_join(reader *input);

/* --where: for the columns of the sheet, from this row on, and then for those of the lists. */
int filter_rows(reader *input, size_t top);
int filter_lists(reader *input);

/* The fields that a flag lists by their headings or numbers; none if `list` is NULL. With
 * `or_members`, a list that names columns of the --members table gives none too. */
int reader_find_fields(const reader *input, const char *flag, const char *list,
                       const char *const *headings, size_t count, bool or_members,
                       field_list *fields);

typedef struct spelled_fields {
    char text[256];
} spelled_fields;

/* Such as "first,last", as a flag would take them. */
spelled_fields reader_spell_fields(const char *const *headings, const field_list *fields);

/* The column that a flag gives by its heading or its number. */
int reader_find_column(const reader *input, const char *flag, const char *name, size_t *column);

/* Makes room for the choices, once the members and votes are listed. */
int reader_start_choices(reader *input);

/* Records the choice in a cell, settling a repeat by the conflict rule. */
int reader_set_choice(reader *input, size_t member, size_t vote, size_t row, size_t column);

static inline const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

#endif
