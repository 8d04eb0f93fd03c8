#include "lib/sweep/avoidance.h"

#include "lib/base/error.h"

#include <stdlib.h>
#include <string.h>

/* An input that no rank would be left for may go to any. */
static void keep_a_rank_for(const avoidance *rules, avoiding_input *input) {
    for (int rank = 0; rank < rules->ranks; rank++)
        if (!input->avoids[rank] && !avoidance_is_aside(rules, rank))
            return;
    memset(input->avoids, 0, rules->ranks);
}

int avoidance_add(avoidance *rules, int64_t index, const int64_t *ranks, int64_t count) {
    avoiding_input *input = calloc(1, sizeof *input + rules->ranks);
    if (!input)
        return out_of_memory();
    input->index = index;
    for (int64_t i = 0; i < count; i++)
        input->avoids[ranks[i]] = true;
    keep_a_rank_for(rules, input);
    *(rules->first ? &rules->last->next : &rules->first) = input;
    rules->last = input;
    return FNC_OK;
}

int avoidance_set_aside(avoidance *rules, int64_t rank) {
    int others = 0;
    for (int other = 0; other < rules->ranks; other++)
        others += other != rank && !avoidance_is_aside(rules, other);
    if (others == 0)
        return fail(FNC_ERROR_ARGUMENT, "the last rank of a sweep cannot be set aside");
    if (!rules->is_aside && !(rules->is_aside = calloc(rules->ranks, sizeof(bool))))
        return out_of_memory();
    rules->is_aside[rank] = true;
    for (avoiding_input *input = rules->first; input; input = input->next)
        keep_a_rank_for(rules, input);
    return FNC_OK;
}

int64_t avoidance_next(avoidance *rules, int rank, bool removes) {
    avoiding_input *before = NULL, *input = rules->first;
    for (; input && input->avoids[rank]; input = input->next)
        before = input;
    int64_t index = input ? input->index : -1;
    if (input && removes) {
        *(before ? &before->next : &rules->first) = input->next;
        rules->last = input == rules->last ? before : rules->last;
        free(input);
    }
    return index;
}

void avoidance_free(avoidance *rules) {
    for (avoiding_input *input; (input = rules->first); free(input))
        rules->first = input->next;
    free(rules->is_aside);
}
