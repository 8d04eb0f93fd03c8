/* The built-in problems. */
#ifndef BOUSSINESQ_MODEL_CASES_H
#define BOUSSINESQ_MODEL_CASES_H

#include "apps/boussinesq/model/problem.h"

typedef struct wave_case {
    const char *name, *description;
    int64_t nx, ny;  /* the default grid */
    double duration; /* the default, in seconds; or 0, and then */
    int64_t steps;   /* the default number of steps */
    /* Fills in the whole problem, gauges included, on a grid of nx by ny. Nothing is allocated. */
    void (*fill)(wave_problem *problem, int64_t nx, int64_t ny);
} wave_case;

/* The cases from index 0 until NULL. */
const wave_case *wave_case_at(int64_t index);

/* NULL if there is none of that name. */
const wave_case *wave_case_named(const char *name);

#endif
