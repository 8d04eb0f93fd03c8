#include "listing.h"

#include "apps/common/table/number.h"
#include "words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COLUMNS = 1000 };

typedef struct ordering {
    const listing *from;
    const size_t *keys;
    size_t key_count;
} ordering;

static int compare_keys(const ordering *by, size_t first, size_t second) {
    int order = 0;
    for (size_t i = 0; i < by->key_count && order == 0; i++)
        order = text_compare(listing_cell(by->from, first, by->keys[i]),
                             listing_cell(by->from, second, by->keys[i]));
    return order;
}

static int compare_records(const void *first, const void *second, void *by) {
    size_t a = *(const size_t *)first, b = *(const size_t *)second;
    int order = compare_keys(by, a, b);
    return order ? order : (a > b) - (a < b);
}

size_t *listing_sort(const listing *from, const size_t *keys, size_t key_count) {
    size_t *sorted = calloc(from->count + 1, sizeof *sorted);
    if (!sorted)
        return NULL;
    for (size_t record = 0; record < from->count; record++)
        sorted[record] = record;
    qsort_r(sorted, from->count, sizeof *sorted, compare_records,
            &(ordering){from, keys, key_count});
    return sorted;
}

int listing_group(listing *from, const size_t *keys, size_t key_count) {
    listing_free(from);
    size_t *sorted = from->record_of = listing_sort(from, keys, key_count);
    size_t *entry_of = from->entry_of = calloc(from->count + 1, sizeof *entry_of);
    if (!sorted || !entry_of)
        return INPUT_NO_MEMORY(from->sheet->name);
    /* Each record first points to the earliest with its key, and then takes that one's entry. */
    const ordering by = {from, keys, key_count};
    for (size_t i = 0; i < from->count; i++) {
        bool repeats = i && key_count && compare_keys(&by, sorted[i - 1], sorted[i]) == 0;
        entry_of[sorted[i]] = repeats ? entry_of[sorted[i - 1]] : sorted[i];
    }
    for (size_t record = 0; record < from->count; record++) {
        if (entry_of[record] == record) {
            from->record_of[from->entries] = record;
            entry_of[record] = from->entries++;
        } else {
            entry_of[record] = entry_of[entry_of[record]];
        }
    }
    return 0;
}

void listing_free(listing *from) {
    free(from->entry_of);
    free(from->record_of);
    from->entry_of = from->record_of = NULL;
    from->entries = 0;
}

size_t listing_find_variation(const listing *from, size_t field) {
    const ordering by = {from, &field, 1};
    for (size_t record = 0; record < from->count; record++)
        if (compare_keys(&by, record, from->record_of[from->entry_of[record]]) != 0)
            return record;
    return TABLE_NONE;
}

int listing_refuse_variation(const listing *from, size_t record, size_t id, size_t field) {
    size_t earlier = from->record_of[from->entry_of[record]];
    return INPUT_FAIL(
        "%s:%zu: the id \"%.60s\" goes with \"%.60s\" here but with \"%.60s\" on line "
        "%zu; give each its own id, or merge them with --conflicts missing, first or "
        "last",
        from->sheet->name, listing_line(from, record, field), listing_cell(from, record, id),
        listing_cell(from, record, field), listing_cell(from, earlier, field),
        listing_line(from, earlier, field));
}

bool listing_is_numeric(const listing *from, size_t field) {
    for (size_t record = 0; record < from->count; record++)
        if (!number_parse(listing_cell(from, record, field), false, NULL))
            return false;
    return true;
}

int listing_require_filled(const listing *from, size_t field, const char *what) {
    /* Among numbers NA is a gap; among words it may be Namibia. */
    bool numbers =
        from->count && (number_parse(listing_cell(from, 0, field), false, NULL) ||
                        number_parse(listing_cell(from, from->count - 1, field), false, NULL));
    for (size_t record = 0; record < from->count; record++) {
        const char *cell = listing_cell(from, record, field);
        if (!*cell || (numbers && words_include(" na nan null ", cell)))
            return INPUT_FAIL("%s:%zu: column %zu does not say which %s this is", from->sheet->name,
                              listing_line(from, record, field),
                              1 + (from->by_column ? from->first + record : field), what);
    }
    return 0;
}

static char *make_id(const listing *from, size_t entry, const size_t *fields, size_t count) {
    char *id = NULL;
    size_t size;
    FILE *stream = open_memstream(&id, &size);
    if (!stream)
        return NULL;
    if (count == 0)
        fprintf(stream, "%zu", entry + 1);
    for (size_t i = 0; i < count; i++)
        fprintf(stream, "%s%s", i ? "-" : "",
                listing_cell(from, from->record_of[entry], fields[i]));
    fclose(stream);
    return id;
}

int listing_make(const listing *from, const size_t *id_fields, size_t id_count, size_t name,
                 rollcall_list *list) {
    list->ids = calloc(from->entries + 1, sizeof *list->ids);
    list->names = calloc(from->entries + 1, sizeof *list->names);
    if (!list->ids || !list->names)
        return INPUT_NO_MEMORY(from->sheet->name);
    list->count = from->entries;
    for (size_t entry = 0; entry < list->count; entry++) {
        char *id = list->ids[entry] = make_id(from, entry, id_fields, id_count);
        const char *own =
            name == TABLE_NONE ? "" : listing_cell(from, from->record_of[entry], name);
        list->names[entry] = id ? strdup(*own ? own : id) : NULL;
        if (!list->names[entry])
            return INPUT_NO_MEMORY(from->sheet->name);
    }
    return 0;
}

static bool heading_is_taken(const rollcall_list *list, const char *heading) {
    for (size_t i = 0; i < list->column_count; i++)
        if (text_compare(list->column_names[i], heading) == 0)
            return true;
    return text_compare(heading, "id") == 0 || text_compare(heading, "name") == 0;
}

static char *unique_heading(const rollcall_list *list, const char *heading, size_t field) {
    size_t size = strlen(heading) + 64;
    char *unique = malloc(size);
    if (!unique)
        return NULL;
    size_t length = *heading ? snprintf(unique, size, "%s", heading)
                             : snprintf(unique, size, "column%zu", field + 1);
    for (size_t copy = 2; heading_is_taken(list, unique); copy++)
        snprintf(unique + length, size - length, "_%zu", copy);
    return unique;
}

/* Gives each entry one more cell, which is NULL. Takes over the heading. */
static bool widen(rollcall_list *list, char *heading) {
    size_t old = list->column_count;
    char **cells = calloc(list->count * (old + 1) + 1, sizeof *cells);
    char **headings = reallocarray(list->column_names, old + 1, sizeof *headings);
    if (headings)
        list->column_names = headings;
    if (!cells || !headings || !heading) {
        free(cells);
        free(heading);
        return false;
    }
    for (size_t entry = 0; old && entry < list->count; entry++)
        memcpy(cells + entry * (old + 1), list->cells + entry * old, old * sizeof *cells);
    free(list->cells);
    list->cells = cells;
    headings[list->column_count++] = heading;
    return true;
}

int listing_add_column(const listing *from, size_t field, const char *heading,
                       rollcall_list *list) {
    if (list->column_count == MAX_COLUMNS)
        return INPUT_FAIL("%s: it passes the limit of %d columns that describe members or votes",
                          from->sheet->name, MAX_COLUMNS);
    if (!widen(list, unique_heading(list, heading, field)))
        return INPUT_NO_MEMORY(from->sheet->name);
    for (size_t entry = 0; entry < list->count; entry++) {
        size_t record = from->record_of[entry];
        char *cell = strdup(record == TABLE_NONE ? "" : listing_cell(from, record, field));
        if (!cell)
            return INPUT_NO_MEMORY(from->sheet->name);
        list->cells[(entry + 1) * list->column_count - 1] = cell;
    }
    return 0;
}

size_t listing_best_column(const table *sheet, const char *words) {
    size_t best = TABLE_NONE, best_rank = SIZE_MAX;
    for (size_t column = 0; column < sheet->column_count; column++) {
        size_t rank = words_rank(table_cell(sheet, 0, column), words);
        if (rank < best_rank) {
            best = column;
            best_rank = rank;
        }
    }
    return best;
}
