/* --param: lists, grids and sampled ranges. */
#ifndef APPS_SWEEP_DEFINITIONS_H
#define APPS_SWEEP_DEFINITIONS_H

#include "study.h"
#include "words.h"

typedef struct sampling {
    int64_t count; /* below 1 for none */
    bool is_sobol;
    /* The count after each Latin hypercube so far. An extended study adds one beside them. */
    json_t *cube_ends;
} sampling;

/* It may add to `cube_ends`. */
int definitions_add(study *plan, run_context *run, word_list definitions, sampling samples);

#endif
