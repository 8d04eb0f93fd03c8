#include "legislature.h"

#include <funcentric.h>
#include <stdbool.h>
#include <stdlib.h>

int out_of_memory(const char *what) {
    fnc_fail("there is not enough memory for %s", what);
    return FNC_ERROR_MEMORY;
}

/* Row r's choice k is choices[r * row_step + k * step]. */
static bool list_cells(const int8_t *choices, int64_t count, int64_t row_step, int64_t length,
                       int64_t step, cell_rows *rows) {
    rows->first = calloc(count + 1, sizeof *rows->first);
    rows->observed = calloc(count, sizeof *rows->observed);
    if (!rows->first || !rows->observed)
        return false;
    for (int64_t r = 0; r < count; r++) {
        for (int64_t k = 0; k < length; k++)
            rows->observed[r] += choices[r * row_step + k * step] != VOTE_MISSING;
        int64_t vectors = (rows->observed[r] + ROW_PADDING - 1) / ROW_PADDING;
        rows->first[r + 1] = rows->first[r] + vectors * ROW_PADDING;
    }
    rows->cells = calloc(rows->first[count] + 1, sizeof *rows->cells);
    if (!rows->cells)
        return false;
    for (int64_t r = 0; r < count; r++) {
        int64_t next = rows->first[r];
        for (int64_t k = 0; k < length; k++) {
            int8_t choice = choices[r * row_step + k * step];
            if (choice != VOTE_MISSING)
                rows->cells[next++] = (int32_t)(2 * k + (choice == VOTE_NAY));
        }
        while (next < rows->first[r + 1])
            rows->cells[next++] = (int32_t)(2 * length);
    }
    return true;
}

int legislature_create(const vote_matrix *matrix, int64_t dims, legislature *result) {
    int64_t members = matrix->members, votes = matrix->votes;
    *result = (legislature){.shape = {members, votes, dims}};
    result->start = calloc(members * dims, sizeof *result->start);
    if (!result->start ||
        !list_cells(matrix->choices, votes, 1, members, votes, &result->by_vote) ||
        !list_cells(matrix->choices, members, votes, votes, 1, &result->by_member))
        return out_of_memory("the observed choices");
    return legislature_find_start(result);
}

static void free_rows(cell_rows *rows) {
    free(rows->first);
    free(rows->observed);
    free(rows->cells);
}

void legislature_free(legislature *house) {
    free_rows(&house->by_vote);
    free_rows(&house->by_member);
    free(house->start);
    *house = (legislature){0};
}
