/* The options that say what a study is. */
#ifndef APPS_SWEEP_REQUEST_H
#define APPS_SWEEP_REQUEST_H

#include "deck.h"

typedef struct sweep_request {
    word_list line, definitions, extracts, json_files;
    deck_sources sources;
    const char *table;
    table_options reading;
    int64_t samples;
    bool sobol, extend, retry_failed, dry_run;
} sweep_request;

#endif
