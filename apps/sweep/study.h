/* The cases of a parameter study: which value each parameter has in each. */
#ifndef APPS_SWEEP_STUDY_H
#define APPS_SWEEP_STUDY_H

#include "apps/common/run.h"
#include "apps/common/table/table.h"

enum { STUDY_MAX_CASES = 1000000000 };

/* Case i has values[i / stride % count]. A table's columns share a stride, as do sampled ranges. */
typedef struct parameter {
    char *name;
    char **values;
    int64_t count, stride;
    bool from_table;
} parameter;

typedef struct study {
    parameter *parameters; /* the table's columns, then each --param */
    size_t parameter_count;
    int64_t cases;
    uint64_t seed;
} study;

/* Starts with one case and no parameters. Call study_free whatever fails later. */
void study_begin(study *plan, uint64_t seed);
void study_free(study *plan);

/* Adds a parameter whose `count` values the caller allocates, or returns NULL with a message. */
parameter *study_add(study *plan, const char *name, int64_t count);

/* Makes each case so far into `count` cases, along which the parameters from `first` on vary. */
int study_multiply(study *plan, size_t first, int64_t count);

int study_add_table(study *plan, run_context *run, const char *path, const table_options *options);

/* Each definition is NAME=A,B,C or NAME=FROM:TO:COUNT, or with `samples` above 0 NAME=FROM:TO. */
int study_add_definitions(study *plan, const char *const *definitions, size_t count,
                          int64_t samples);

/* The parameter named by the first `length` bytes of `name`, or NULL. */
const parameter *study_find(const study *plan, const char *name, size_t length);

static inline const char *study_value(const parameter *varied, int64_t index) {
    return varied->values[index / varied->stride % varied->count];
}

/* From 1 to 2^31 - 2, which any language's generator takes, and different for every case. */
int64_t study_seed(const study *plan, int64_t index);

/* Whether results.csv has a column of this name whatever the program prints. */
bool study_has_column(const study *plan, const char *name);

/* The length of the name that starts `text`: a letter or _, then also digits and `others`. */
size_t study_name_length(const char *text, const char *others);

#endif
