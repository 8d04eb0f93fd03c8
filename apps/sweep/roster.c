#include "roster.h"

#include "apps/common/problem_text.h"
#include "outcome.h"

#include <stdlib.h>
#include <string.h>

typedef struct known_case {
    uint64_t key;
    int32_t index;
    int32_t taken; /* in the first of a run with one key: how many of the run are matched */
} known_case;

typedef struct roster {
    ledger *earlier;
    known_case *known; /* by key, and then by index */
    int64_t count, unused_index;
    bool *is_matched;
} roster;

/* A sum, so that the order of the parameters does not matter. */
static uint64_t key_of(const study *plan, const char *values) {
    uint64_t key = 0;
    for (size_t i = 0; i < plan->parameter_count; i++, values += strlen(values) + 1)
        key += problem_hash_text(values, problem_hash_text(plan->parameters[i].name, 0));
    return key;
}

static int compare_known(const void *left, const void *right) {
    const known_case *first = left, *second = right;
    return first->key != second->key ? (first->key > second->key ? 1 : -1)
                                     : first->index - second->index;
}

static int list_known(roster *list) {
    ledger *earlier = list->earlier;
    list->known = calloc(earlier->count + 1, sizeof *list->known);
    list->is_matched = calloc(earlier->count + 1, sizeof *list->is_matched);
    if (!list->known || !list->is_matched)
        return INPUT_FAIL("out of memory");
    for (int64_t index = 0; index < earlier->count; index++) {
        ledger_record record;
        if (earlier->states[index] == CASE_ABSENT)
            continue;
        FNC_TRY(ledger_get(earlier, index, &record));
        list->known[list->count++] = (known_case){record.key, (int32_t)index, 0};
    }
    qsort(list->known, list->count, sizeof *list->known, compare_known);
    return 0;
}

/* Equal cases, as for repeats with other seeds, are matched in order. Returns -1 for a new one. */
static int64_t take_match(roster *list, uint64_t key) {
    int64_t low = 0;
    for (int64_t high = list->count; low < high;) {
        int64_t middle = (low + high) / 2;
        if (list->known[middle].key < key)
            low = middle + 1;
        else
            high = middle;
    }
    int64_t next = low + list->known[low].taken;
    if (next >= list->count || list->known[low].key != key || list->known[next].key != key)
        return -1;
    list->known[low].taken++;
    list->is_matched[list->known[next].index] = true;
    return list->known[next].index;
}

static int identify(roster *list, bool retry_failed, ledger_record *record) {
    const ledger *earlier = list->earlier;
    if ((record->index = take_match(list, record->key)) >= 0) {
        ledger_record before;
        FNC_TRY(ledger_get(list->earlier, record->index, &before));
        if (!retry_failed || outcome_text_is_ok(before.text))
            record->text = before.text;
        return 0;
    }
    while (list->unused_index < earlier->count &&
           earlier->states[list->unused_index] != CASE_ABSENT)
        list->unused_index++;
    record->index = list->unused_index++;
    return record->index < STUDY_MAX_CASES
               ? 0
               : fnc_fail("that makes more than %d cases", STUDY_MAX_CASES);
}

int roster_walk(const study *plan, ledger *earlier, bool retry_failed, roster_visit_fn *visit,
                void *context, roster_counts *counts) {
    roster list = {.earlier = earlier};
    *counts = (roster_counts){0};
    int status = list_known(&list);
    for (int64_t position = 0; position < plan->cases && !status; position++) {
        ledger_record record = {RECORD_CASE, .text = ""};
        char *values = study_pack(plan, position, &record.values_size);
        record.values = values;
        record.key = values ? key_of(plan, values) : 0;
        status = values ? identify(&list, retry_failed, &record) : FNC_ERROR_MEMORY;
        ++*(record.text[0] ? &counts->kept : &counts->to_run);
        status = status ? status : visit(context, &record);
        free(values);
    }
    for (int64_t index = 0; index < earlier->count && !status; index++) {
        if (earlier->states[index] == CASE_ABSENT || list.is_matched[index])
            continue;
        counts->dropped += ledger_has_outcome(earlier, index);
        ledger_record record;
        status = ledger_get(earlier, index, &record);
        record.kind = RECORD_DROPPED;
        status = status ? status : visit(context, &record);
    }
    free(list.known);
    free(list.is_matched);
    return status;
}

static int append(void *book, const ledger_record *record) {
    return ledger_append(book, record);
}

int roster_rewrite(const study *plan, ledger *book, const char *folder, json_t *description,
                   bool retry_failed, roster_counts *counts) {
    ledger next;
    int status = ledger_begin(&next, folder, description);
    if (!status)
        status = roster_walk(plan, book, retry_failed, append, &next, counts);
    ledger_record attempt;
    for (int64_t offset = 0; !status && ledger_next_attempt(book, &offset, &attempt);)
        status = ledger_append(&next, &attempt);
    if (!status)
        status = ledger_commit(&next);
    ledger_close(status ? &next : book);
    if (!status)
        *book = next;
    return status;
}
