/* The cases of a parameter study: which value each parameter has in each. */
#ifndef APPS_SWEEP_STUDY_H
#define APPS_SWEEP_STUDY_H

#include "apps/common/run.h"
#include "apps/common/table/table.h"
#include "range.h"

enum { STUDY_MAX_CASES = 1000000000 };

enum { STREAM_OF_SAMPLES, STREAM_OF_SEEDS, STREAM_OF_SHIFTS = 16 };

/* The case at position i has value number i / stride % count. A table's columns share a stride, as
 * do sampled ranges. */
typedef struct parameter {
    char *name;
    char **values; /* NULL for a range, whose points are worked out when they are wanted */
    range span;
    share *shares; /* of a sampled range, for each point */
    int64_t count, stride;
    bool from_table;
} parameter;

/* What one attempt at a case fills its fields with. The index is its position, unless the study
 * has been extended. The values stand one after another, each with its NUL. */
typedef struct case_values {
    int64_t index, slot;
    const char *packed;
} case_values;

typedef struct study {
    parameter *parameters; /* the table's columns, then each --param */
    size_t parameter_count;
    int64_t cases;
    uint64_t seed;
} study;

/* Starts with one case and no parameters. Call study_free whatever fails later. */
void study_begin(study *plan, uint64_t seed);
void study_free(study *plan);

/* Adds a parameter, or returns NULL with a message. The caller allocates each text of a list. */
parameter *study_add(study *plan, const char *name, int64_t count, bool is_list);

/* Makes each case so far into `count` cases, along which the parameters from `first` on vary. */
int study_multiply(study *plan, size_t first, int64_t count);

int study_add_table(study *plan, run_context *run, const char *path, const table_options *options);

/* The parameter named by the first `length` bytes of `name`, or NULL. */
const parameter *study_find(const study *plan, const char *name, size_t length);

/* Value number `which` of the parameter. It may be written in `room`. */
const char *study_value(const parameter *varied, int64_t which, value_text *room);

/* The packed values of the case at a position, for the caller to free; NULL with a message. */
char *study_pack(const study *plan, int64_t position, size_t *size);

/* Value number `which` of packed ones. */
const char *study_unpack(const char *packed, size_t which);

/* From 1 to 2^31 - 2, which any language's generator takes, and different for every case. */
int64_t study_seed(const study *plan, int64_t index);

/* Whether results.csv has a column of this name in every study. */
bool study_is_fixed_column(const char *name);

/* The same for this study, whatever the program prints. */
bool study_has_column(const study *plan, const char *name);

/* The length of the name that starts `text`: a letter or _, then also digits and `others`. */
size_t study_name_length(const char *text, const char *others);

#endif
