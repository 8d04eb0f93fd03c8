/* A radix sort of floats. The summaries sort every parameter's draws, and with qsort that would
 * take a large part of the time of sampling them. */
#ifndef IDEALPOINT_MODEL_SORT_H
#define IDEALPOINT_MODEL_SORT_H

#include <stdint.h>

typedef struct sort_item {
    float value;
    int32_t origin;
} sort_item;

/* Lists values[k * step] for k < count in rising order, each with its k. Equal values keep their
 * order. `sorted` needs room for 2 count items. */
void sort_floats(const float *values, int64_t step, int64_t count, sort_item *sorted);

#endif
