/* Makes a list of members or votes from the rows of a table, or from its columns. */
#ifndef APPS_IDEALPOINT_INPUT_LISTING_H
#define APPS_IDEALPOINT_INPUT_LISTING_H

#include "apps/common/table/table.h"
#include "rollcall.h"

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

/* The first record that differs in this field from the first of its entry, or TABLE_NONE. */
size_t listing_find_variation(const listing *from, size_t field);
int listing_refuse_variation(const listing *from, size_t record, size_t id, size_t field);

bool listing_is_numeric(const listing *from, size_t field);
int listing_require_filled(const listing *from, size_t field, const char *what);

/* Starts a list. Ids join the id fields with "-", or count from 1. `name` may be TABLE_NONE. */
int listing_make(const listing *from, const size_t *id_fields, size_t id_count, size_t name,
                 rollcall_list *list);

/* Adds a field as a column. An entry whose record_of is TABLE_NONE gets an empty cell. */
int listing_add_column(const listing *from, size_t field, const char *heading, rollcall_list *list);

/* The column whose heading comes first in the list of words, or TABLE_NONE. */
size_t listing_best_column(const table *sheet, const char *words);

#endif
