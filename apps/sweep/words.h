/* An option that may be repeated. */
#ifndef APPS_SWEEP_WORDS_H
#define APPS_SWEEP_WORDS_H

#include "apps/common/options.h"

typedef struct word_list {
    const char **words; /* free the list only */
    size_t count;
} word_list;

extern const option_type option_words;

/* An array of texts. */
json_t *words_to_json(const void *list);

#endif
