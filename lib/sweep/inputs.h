/* The inputs that initialize lists. */
#ifndef FNC_INPUTS_H
#define FNC_INPUTS_H

#include "codelets/evaluate.h"

/* NULL, with size 0, for an index that has no listed input. `size` may be NULL. */
static inline const void *inputs_get(const fnc_inputs *inputs, int64_t index, size_t *size) {
    if (index >= 0 && index < inputs->listed.count)
        return records_get(&inputs->listed, index, size);
    if (size)
        *size = 0;
    return NULL;
}

uint64_t inputs_fingerprint(const fnc_inputs *inputs);

#endif
