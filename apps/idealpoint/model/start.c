/* Start values: the leading eigenvectors of D^-1 Y Y', where Y holds the choices (+1 and -1) less
 * each vote's mean, with 0 where missing, and D counts each member's choices.
 *
 * Subspace iteration finds them from the observed cells alone. A dense solver would need the
 * members x members matrix, and its bits would depend on the threads of the BLAS. */
#include "frame.h"
#include "legislature.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>

enum { MAX_STEPS = 60 };

static double choice_of(int32_t cell) {
    return 1 - 2 * (cell & 1);
}

/* next += Y Y' x, for one dimension. */
static void add_agreement(const legislature *house, const double *vote_means, const float *x,
                          float *next) {
    const cell_rows *rows = &house->by_vote;
    int64_t dims = house->shape.dims;
    for (int64_t vote = 0; vote < house->shape.votes; vote++) {
        const int32_t *cells = rows->cells + rows->first[vote];
        const double centred[2] = {1 - vote_means[vote], -1 - vote_means[vote]};
        double loading = 0;
        for (int32_t c = 0; c < rows->observed[vote]; c++)
            loading += centred[cells[c] & 1] * x[cells[c] / 2 * dims];
        const float share[2] = {(float)(centred[0] * loading), (float)(centred[1] * loading)};
        for (int32_t c = 0; c < rows->observed[vote]; c++)
            next[cells[c] / 2 * dims] += share[cells[c] & 1];
    }
}

/* One step from house->start to `next` and back. Returns the mean squared change. */
static double iterate(legislature *house, const double *vote_means, float *next) {
    draw_shape members_only = {house->shape.members, 0, house->shape.dims};
    int64_t dims = members_only.dims, count = shape_parameters(members_only);
    for (int64_t k = 0; k < count; k++)
        next[k] = 0;
    for (int64_t dim = 0; dim < dims; dim++)
        add_agreement(house, vote_means, house->start + dim, next + dim);
    /* A little of the old vectors keeps them independent when Y has fewer dimensions than x. */
    for (int64_t k = 0; k < count; k++) {
        int32_t choices = house->by_member.observed[k / dims];
        next[k] = next[k] / (float)(choices + 1) + house->start[k] / 8;
    }
    standardise_draw(members_only, next);
    double change = 0;
    for (int64_t k = 0; k < count; k++) {
        change += pow(next[k] - house->start[k], 2);
        house->start[k] = next[k];
    }
    return change / (double)count;
}

int legislature_find_start(legislature *house) {
    const cell_rows *rows = &house->by_vote;
    int64_t count = shape_beta(house->shape);
    double *vote_means = calloc(house->shape.votes, sizeof *vote_means);
    float *next = calloc(count, sizeof *next);
    int status = vote_means && next ? FNC_OK : out_of_memory("the start values");
    if (vote_means && next) {
        for (int64_t vote = 0; vote < house->shape.votes; vote++)
            for (int32_t c = 0; c < rows->observed[vote]; c++)
                vote_means[vote] +=
                    choice_of(rows->cells[rows->first[vote] + c]) / rows->observed[vote];
        fnc_random random;
        fnc_random_init(&random, 0, 0, 0);
        for (int64_t k = 0; k < count; k++)
            house->start[k] = (float)fnc_random_normal(&random);
        for (int step = 0; step < MAX_STEPS; step++)
            if (iterate(house, vote_means, next) < 1e-6)
                break;
    }
    free(vote_means);
    free(next);
    return status;
}
