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
        int64_t vectors = (rows->observed[r] + MAX_LANES - 1) / MAX_LANES;
        rows->first[r + 1] = rows->first[r] + vectors * MAX_LANES;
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

/* Returns the number of entries. */
static int64_t list_block(const vote_matrix *matrix, int lanes, int64_t first_vote,
                          block_entry *entries, uint32_t *nays) {
    int64_t count = 0;
    int place = 0; /* in the batch */
    for (int32_t member = 0; member < matrix->members; member++) {
        block_entry entry = {.member = member};
        for (int lane = 0; lane < lanes && first_vote + lane < matrix->votes; lane++) {
            int8_t choice = matrix->choices[member * matrix->votes + first_vote + lane];
            if (choice == VOTE_MISSING)
                continue;
            entry.observed |= 1 << lane;
            entry.nays |= (choice == VOTE_NAY) << lane;
            entry.cells++;
            *nays |= (uint32_t)(choice == VOTE_NAY) << (31 - place);
            if (++place == BATCH * lanes) {
                place = 0;
                nays++;
            }
        }
        if (entry.observed)
            entries[count++] = entry;
    }
    return count;
}

static bool list_blocks(const vote_matrix *matrix, int lanes, vote_blocks *blocks) {
    int64_t count = (matrix->votes + lanes - 1) / lanes;
    blocks->first = calloc(count + 1, sizeof *blocks->first);
    blocks->entries = calloc(count * matrix->members, sizeof *blocks->entries);
    blocks->most_batches = (matrix->members + BATCH - 1) / BATCH;
    blocks->nays = calloc(count * blocks->most_batches, sizeof *blocks->nays);
    if (!blocks->first || !blocks->entries || !blocks->nays)
        return false;
    for (int64_t block = 0; block < count; block++) {
        int64_t first = blocks->first[block];
        blocks->first[block + 1] =
            first + list_block(matrix, lanes, block * lanes, blocks->entries + first,
                               blocks->nays + block * blocks->most_batches);
    }
    return true;
}

int legislature_create(const vote_matrix *matrix, int64_t dims, simd_kernel kernel,
                       legislature *result) {
    int64_t members = matrix->members, votes = matrix->votes;
    *result = (legislature){.shape = {members, votes, dims}, .kernel = kernel};
    if (!simd_kernel_available(kernel))
        return fnc_fail("this processor cannot run the %s kernel; set FUNCENTRIC_KERNEL=portable",
                        simd_kernel_name(kernel));
    result->start = calloc(members * dims, sizeof *result->start);
    if (!result->start || !list_blocks(matrix, simd_kernel_lanes(kernel), &result->blocks) ||
        !list_cells(matrix->choices, votes, 1, members, votes, &result->by_vote) ||
        !list_cells(matrix->choices, members, votes, votes, 1, &result->by_member))
        return out_of_memory("the observed choices");
    return legislature_find_start(result, matrix);
}

static void free_rows(cell_rows *rows) {
    free(rows->first);
    free(rows->observed);
    free(rows->cells);
}

void legislature_free(legislature *house) {
    free_rows(&house->by_vote);
    free_rows(&house->by_member);
    free(house->blocks.first);
    free(house->blocks.entries);
    free(house->blocks.nays);
    free(house->start);
    *house = (legislature){0};
}
