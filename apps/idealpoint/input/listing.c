#include "listing.h"

#include "apps/common/table/number.h"
#include "words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct ordering {
    const listing *from;
    const size_t *keys;
    size_t key_count;
    const size_t *within; /* each record's earlier entry, which counts before the keys; or NULL */
    const bool *marked;   /* the earlier entries in which the keys count */
} ordering;

static int compare_keys(const ordering *by, size_t first, size_t second) {
    if (by->within && (by->within[first] != by->within[second] || !by->marked[by->within[first]]))
        return (by->within[first] > by->within[second]) - (by->within[first] < by->within[second]);
    int order = by->key_count ? 0 : (first > second) - (first < second);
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

static size_t *sort_by(ordering *by) {
    size_t *sorted = calloc(by->from->count + 1, sizeof *sorted);
    if (!sorted)
        return NULL;
    for (size_t record = 0; record < by->from->count; record++)
        sorted[record] = record;
    qsort_r(sorted, by->from->count, sizeof *sorted, compare_records, by);
    return sorted;
}

size_t *listing_sort(const listing *from, const size_t *keys, size_t key_count) {
    return sort_by(&(ordering){.from = from, .keys = keys, .key_count = key_count});
}

static int group_by(listing *from, ordering *by) {
    size_t *sorted = sort_by(by), *entry_of = calloc(from->count + 1, sizeof *entry_of);
    /* Each record first points to the earliest with its key, and then takes that one's entry. */
    for (size_t i = 0; sorted && entry_of && i < from->count; i++) {
        bool repeats = i && compare_keys(by, sorted[i - 1], sorted[i]) == 0;
        entry_of[sorted[i]] = repeats ? entry_of[sorted[i - 1]] : sorted[i];
    }
    listing_free(from);
    from->record_of = sorted;
    from->entry_of = entry_of;
    if (!sorted || !entry_of)
        return INPUT_NO_MEMORY(from->sheet->name);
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

int listing_group(listing *from, const size_t *keys, size_t key_count) {
    return group_by(from, &(ordering){.from = from, .keys = keys, .key_count = key_count});
}

int listing_split(listing *from, size_t field, const bool *marked) {
    return group_by(from, &(ordering){from, &field, field != TABLE_NONE, from->entry_of, marked});
}

int listing_count(const listing *from, const size_t *keys, size_t key_count, size_t *entries) {
    listing copy = {from->sheet, from->by_column, from->first, from->count, NULL, NULL, 0};
    int status = listing_group(&copy, keys, key_count);
    *entries = copy.entries;
    listing_free(&copy);
    return status;
}

void listing_free(listing *from) {
    free(from->entry_of);
    free(from->record_of);
    from->entry_of = from->record_of = NULL;
    from->entries = 0;
}

static bool differs_from_first(const listing *from, size_t record, size_t field) {
    return text_compare(listing_cell(from, record, field),
                        listing_cell(from, from->record_of[from->entry_of[record]], field)) != 0;
}

size_t listing_find_variation(const listing *from, size_t field) {
    for (size_t record = 0; record < from->count; record++)
        if (differs_from_first(from, record, field))
            return record;
    return TABLE_NONE;
}

size_t listing_mark_varying(const listing *from, size_t field, bool *marked) {
    size_t count = 0;
    memset(marked, 0, from->entries * sizeof *marked);
    for (size_t record = 0; record < from->count; record++) {
        if (!marked[from->entry_of[record]] && differs_from_first(from, record, field)) {
            marked[from->entry_of[record]] = true;
            count++;
        }
    }
    return count;
}

int listing_mark_namesakes(const listing *from, const field_list *name, bool *marked,
                           size_t *count) {
    ordering by = {.from = from, .keys = name->at, .key_count = name->count};
    size_t *sorted = calloc(from->entries + 1, sizeof *sorted);
    if (!sorted)
        return INPUT_NO_MEMORY(from->sheet->name);
    memcpy(sorted, from->record_of, from->entries * sizeof *sorted);
    qsort_r(sorted, from->entries, sizeof *sorted, compare_records, &by);
    memset(marked, 0, from->entries * sizeof *marked);
    *count = 0;
    for (size_t i = 1, first = 0; i < from->entries; i++) {
        if (compare_keys(&by, sorted[first], sorted[i]) != 0) {
            first = i;
        } else if (i == first + 1 && !listing_lacks(from, sorted[i], name)) {
            marked[from->entry_of[sorted[first]]] = true;
            ++*count;
        }
    }
    free(sorted);
    return 0;
}

bool listing_lacks(const listing *from, size_t record, const field_list *fields) {
    for (size_t i = 0; i < fields->count; i++) {
        const char *cell = listing_cell(from, record, fields->at[i]);
        if (cell[strspn(cell, "-.?")] && !words_include(" na nan null #na <na> ", cell))
            return false;
    }
    return true;
}

int listing_refuse_blank(const listing *from, size_t record, size_t field, const char *what) {
    size_t column = 1 + (from->by_column ? from->first + record : field);
    char advice[160] = "";
    if (!from->by_column)
        snprintf(advice, sizeof advice, "; --where '%zu!=%.20s' leaves out such rows", column,
                 listing_cell(from, record, field));
    return INPUT_FAIL("%s:%zu: column %zu does not say which %s this is%s", from->sheet->name,
                      listing_line(from, record, field), column, what, advice);
}

bool listing_is_numeric(const listing *from, size_t field) {
    for (size_t record = 0; record < from->count; record++)
        if (!number_parse(listing_cell(from, record, field), false, NULL))
            return false;
    return true;
}

int listing_require_filled(const listing *from, size_t field, const char *what) {
    field_list key = one_field(field);
    for (size_t record = 0; record < from->count; record++)
        if (listing_lacks(from, record, &key))
            return listing_refuse_blank(from, record, field, what);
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
