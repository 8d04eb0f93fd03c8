/* Makes a list of members or votes from the rows of a table, or from its columns. */
#ifndef APPS_IDEALPOINT_INPUT_LISTING_H
#define APPS_IDEALPOINT_INPUT_LISTING_H

#include "apps/common/table/table.h"
#include "rollcall.h"

#include <stdio.h>

enum { MAX_KEY_FIELDS = 16 };

/* The fields that together make a key or a name. */
typedef struct field_list {
    size_t at[MAX_KEY_FIELDS], count;
} field_list;

static inline field_list one_field(size_t field) {
    return (field_list){{field}, field != TABLE_NONE};
}

static inline bool field_list_has(const field_list *fields, size_t field) {
    for (size_t i = 0; i < fields->count; i++)
        if (fields->at[i] == field)
            return true;
    return false;
}

/* A record is a row and its fields are the columns, or the other way round if `by_column`. */
typedef struct listing {
    const table *sheet;
    bool by_column;
    size_t first, count; /* the records */
    size_t *entry_of;    /* after listing_group: each record's entry in the list */
    size_t *record_of;   /* and each entry's first record */
    size_t entries;
} listing;

static inline const char *listing_cell(const listing *from, size_t record, size_t field) {
    return from->by_column ? table_cell(from->sheet, field, from->first + record)
                           : table_cell(from->sheet, from->first + record, field);
}

static inline size_t listing_line(const listing *from, size_t record, size_t field) {
    return from->sheet->lines[from->by_column ? field : from->first + record];
}

/* The records in the order of the key fields, to be freed; NULL if memory is short. */
size_t *listing_sort(const listing *from, const size_t *keys, size_t key_count);

/* Gives one entry to records that agree in the key fields; with no keys, one to each record. */
int listing_group(listing *from, const size_t *keys, size_t key_count);
void listing_free(listing *from);

/* Splits the marked entries by a field, or with TABLE_NONE into single records. */
int listing_split(listing *from, size_t field, const bool *marked);

/* How many entries these keys would give. */
int listing_count(const listing *from, const size_t *keys, size_t key_count, size_t *entries);

/* The first record that differs in this field from the first of its entry, or TABLE_NONE. */
size_t listing_find_variation(const listing *from, size_t field);

/* Marks the entries whose records differ in this field, and counts them. */
size_t listing_mark_varying(const listing *from, size_t field, bool *marked);

/* Marks the first entry of each name that several have, and counts those. */
int listing_mark_namesakes(const listing *from, const field_list *name, bool *marked,
                           size_t *count);

/* Prints the names of the first few marked entries, and how many others there are. */
void listing_name_some(FILE *stream, const listing *from, const field_list *name,
                       const bool *marked);

bool listing_is_numeric(const listing *from, size_t field);

/* Whether all of these fields are blank, NA or the like. */
bool listing_lacks(const listing *from, size_t record, const field_list *fields);

int listing_refuse_blank(const listing *from, size_t record, size_t field, const char *what);
int listing_require_filled(const listing *from, size_t field, const char *what);

/* Starts a list. Ids join the key's fields with "-", or count from 1 if it has none. An entry that
 * lacks its key has its name for an id. Ids may still repeat. */
int listing_make(const listing *from, const field_list *key, const field_list *name,
                 rollcall_list *list);

/* Gives a second "7" the id "7-2", and so on. Returns false if memory is short. */
bool list_number_repeated_ids(rollcall_list *list);

/* The cells of these fields, to be freed; NULL if memory is short. */
char *listing_join(const listing *from, size_t record, const field_list *fields,
                   const char *between);

/* Adds a field as a column. An entry whose record_of is TABLE_NONE gets an empty cell. */
int listing_add_column(const listing *from, size_t field, const char *heading, rollcall_list *list);

/* The column whose heading comes first in the list of words, or TABLE_NONE. */
size_t listing_best_column(const table *sheet, const char *words);

#endif
