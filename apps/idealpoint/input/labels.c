/* Turns the entries of a listing into the ids, names and columns of a rollcall_list. */
#include "listing.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_COLUMNS = 1000, MOST_NAMED = 5 };

char *listing_join(const listing *from, size_t record, const field_list *fields,
                   const char *between) {
    char *joined = NULL;
    size_t size;
    FILE *stream = open_memstream(&joined, &size);
    if (!stream)
        return NULL;
    for (size_t i = 0; i < fields->count; i++)
        fprintf(stream, "%s%s", i && ftell(stream) ? between : "",
                listing_cell(from, record, fields->at[i]));
    fclose(stream);
    return joined;
}

void listing_name_some(FILE *stream, const listing *from, const field_list *name,
                       const bool *marked) {
    size_t count = 0;
    for (size_t entry = 0; entry < from->entries; entry++) {
        if (!marked[entry] || count++ >= MOST_NAMED)
            continue;
        char *text = listing_join(from, from->record_of[entry], name, " ");
        fputs(count > 1 ? ", " : "", stream);
        if (text && *text)
            fprintf(stream, "\"%.*s\"", (int)strcspn(text, "\n"), text);
        else
            fprintf(stream, "line %zu", listing_line(from, from->record_of[entry], 0));
        free(text);
    }
    if (count > MOST_NAMED)
        fprintf(stream, " and %zu more", count - MOST_NAMED);
}

static char *make_id(const listing *from, size_t entry, const field_list *key,
                     const field_list *name) {
    size_t record = from->record_of[entry];
    if (!listing_lacks(from, record, key))
        return listing_join(from, record, key, "-");
    if (key->count && !listing_lacks(from, record, name))
        return listing_join(from, record, name, " ");
    if (key->count && *listing_cell(from, record, key->at[0]))
        return strdup(listing_cell(from, record, key->at[0]));
    char *position;
    return asprintf(&position, "%zu", entry + 1) < 0 ? NULL : position;
}

int listing_make(const listing *from, const field_list *key, const field_list *name,
                 rollcall_list *list) {
    list->ids = calloc(from->entries + 1, sizeof *list->ids);
    list->names = calloc(from->entries + 1, sizeof *list->names);
    if (!list->ids || !list->names)
        return INPUT_NO_MEMORY(from->sheet->name);
    list->count = from->entries;
    for (size_t entry = 0; entry < list->count; entry++) {
        char *id = list->ids[entry] = make_id(from, entry, key, name);
        char *own = listing_join(from, from->record_of[entry], name, " ");
        list->names[entry] = id && own ? strdup(*own ? own : id) : NULL;
        free(own);
        if (!list->names[entry])
            return INPUT_NO_MEMORY(from->sheet->name);
    }
    return 0;
}

static int compare_ids(const void *first, const void *second) {
    char **a = *(char **const *)first, **b = *(char **const *)second;
    int order = text_compare(*a, *b);
    return order ? order : (a > b) - (a < b);
}

bool list_number_repeated_ids(rollcall_list *list) {
    char ***sorted = calloc(list->count + 1, sizeof *sorted);
    bool has_room = sorted, has_changed = true;
    for (size_t i = 0; has_room && i < list->count; i++)
        sorted[i] = &list->ids[i];
    while (has_room && has_changed) {
        has_changed = false;
        qsort(sorted, list->count, sizeof *sorted, compare_ids);
        for (size_t i = 1, first = 0; has_room && i < list->count; i++) {
            char *longer;
            if (text_compare(*sorted[first], *sorted[i]) != 0) {
                first = i;
            } else if ((has_room = asprintf(&longer, "%s-%zu", *sorted[i], i - first + 1) >= 0)) {
                free(*sorted[i]);
                *sorted[i] = longer;
                has_changed = true;
            }
        }
    }
    free(sorted);
    return has_room;
}

size_t rollcall_find_column(const rollcall_list *list, const char *heading) {
    for (size_t column = 0; column < list->column_count; column++)
        if (text_compare(list->column_names[column], heading) == 0)
            return column;
    return SIZE_MAX;
}

static bool heading_is_taken(const rollcall_list *list, const char *heading) {
    return rollcall_find_column(list, heading) != SIZE_MAX || text_compare(heading, "id") == 0 ||
           text_compare(heading, "name") == 0;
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
