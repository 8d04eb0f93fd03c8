#include "results_table.h"

#include "outcome.h"
#include "study.h"

#include <stdlib.h>
#include <string.h>

enum { SECONDS_DIGITS = 6 };

typedef struct columns {
    const json_t *parameters; /* a list of names */
    json_t *outputs;          /* names as keys, in the order first printed */
} columns;

static int read_case(ledger *book, int64_t index, ledger_record *record, outcome *ending) {
    ending->outputs = NULL;
    FNC_TRY(ledger_get(book, index, record));
    return outcome_from_text(record->text, ending);
}

static int find_outputs(ledger *book, json_t *names) {
    int status = names ? 0 : fnc_fail("out of memory");
    for (int64_t index = 0; index < book->count && !status; index++) {
        ledger_record record;
        outcome ending;
        if (!ledger_has_outcome(book, index))
            continue;
        status = read_case(book, index, &record, &ending);
        if (!status && json_object_update_missing(names, ending.outputs))
            status = fnc_fail("out of memory");
        json_decref(ending.outputs);
    }
    return status;
}

static bool is_taken(const columns *all, const char *name) {
    for (size_t i = 0; i < json_array_size(all->parameters); i++)
        if (strcmp(json_string_value(json_array_get(all->parameters, i)), name) == 0)
            return true;
    return study_is_fixed_column(name);
}

/* An output named like another column gets "output_" in front until it is unlike any. */
static int put_output_heading(csv_writer *csv, const columns *all, const char *name) {
    char *heading = strdup(name);
    for (bool taken = is_taken(all, name); heading && taken;) {
        char *shorter = heading;
        if (asprintf(&heading, "output_%s", shorter) < 0)
            heading = NULL;
        free(shorter);
        taken = heading && (is_taken(all, heading) || json_object_get(all->outputs, heading));
    }
    csv_put_text(csv, heading);
    int status = heading ? 0 : fnc_fail("out of memory");
    free(heading);
    return status;
}

static int put_header(csv_writer *csv, const columns *all) {
    csv_put_names(csv, "index");
    for (size_t i = 0; i < json_array_size(all->parameters); i++)
        csv_put_text(csv, json_string_value(json_array_get(all->parameters, i)));
    csv_put_names(csv, "status,seconds");
    const char *name;
    json_t *unused;
    json_object_foreach(all->outputs, name, unused) {
        FNC_TRY(put_output_heading(csv, all, name));
    }
    csv_end_row(csv);
    return 0;
}

static void put_row(csv_writer *csv, const columns *all, const ledger_record *record,
                    const outcome *ending) {
    csv_put_integer(csv, record->index);
    for (const char *value = record->values; value < record->values + record->values_size;
         value += strlen(value) + 1)
        csv_put_text(csv, value);
    csv_put_text(csv, ending->status);
    csv_put_rounded(csv, ending->seconds, SECONDS_DIGITS);
    const char *name;
    json_t *unused;
    json_object_foreach(all->outputs, name, unused) {
        csv_put_text(csv, json_string_value(json_object_get(ending->outputs, name)));
    }
    csv_end_row(csv);
}

int results_table_put(csv_writer *csv, ledger *book, int64_t *outputs) {
    columns all = {json_object_get(book->description, "names"), json_object()};
    int status = find_outputs(book, all.outputs);
    if (!status)
        status = put_header(csv, &all);
    for (int64_t index = 0; index < book->count && !status; index++) {
        ledger_record record;
        outcome ending;
        if (!ledger_has_outcome(book, index))
            continue;
        if (!(status = read_case(book, index, &record, &ending)))
            put_row(csv, &all, &record, &ending);
        json_decref(ending.outputs);
    }
    *outputs = (int64_t)json_object_size(all.outputs);
    json_decref(all.outputs);
    return status;
}

int results_table_write(const char *path, ledger *book, int64_t *outputs) {
    csv_writer csv;
    if (csv_writer_open(&csv, path))
        return FNC_ERROR_SYSTEM;
    int status = results_table_put(&csv, book, outputs);
    return csv_writer_close(&csv) || status ? FNC_ERROR_SYSTEM : 0;
}
