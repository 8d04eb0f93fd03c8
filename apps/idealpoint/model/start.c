/* Start values: the leading eigenvectors of D^-1 Y Y', where Y holds the choices (+1 and -1) less
 * each vote's mean, with 0 where missing, and D counts each member's choices.
 *
 * Subspace iteration finds them from the observed cells alone. A dense solver would need the
 * members x members matrix, and its bits would depend on the threads of the BLAS. */
#include "frame.h"
#include "legislature.h"

#include <funcentric.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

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

typedef struct group_list {
    int64_t *of_member, count;
    double *squares; /* [group] */
    int64_t *sizes;
} group_list;

/* Gives groups that share no vote the same spread. Otherwise all but one would shrink to a point,
 * from which each chain would unfold them in a direction of its own. */
static void level_groups(const legislature *house, const group_list *groups, float *x) {
    int64_t dims = house->shape.dims;
    for (int64_t dim = 0; dim < dims; dim++) {
        memset(groups->squares, 0, (groups->count + 1) * sizeof *groups->squares);
        memset(groups->sizes, 0, (groups->count + 1) * sizeof *groups->sizes);
        for (int64_t member = 0; member < house->shape.members; member++) {
            groups->squares[groups->of_member[member]] += pow(x[member * dims + dim], 2);
            groups->sizes[groups->of_member[member]]++;
        }
        for (int64_t member = 0; member < house->shape.members; member++) {
            int64_t group = groups->of_member[member];
            if (group && groups->squares[group] > 0)
                x[member * dims + dim] *=
                    (float)sqrt((double)groups->sizes[group] / groups->squares[group]);
        }
    }
}

/* One step from house->start to `next` and back. Returns the mean squared change. */
static double iterate(legislature *house, const double *vote_means, const group_list *groups,
                      float *next) {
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
    if (groups->count > 1)
        level_groups(house, groups, next);
    standardise_draw(members_only, next);
    double change = 0;
    for (int64_t k = 0; k < count; k++) {
        change += pow(next[k] - house->start[k], 2);
        house->start[k] = next[k];
    }
    return change / (double)count;
}

int legislature_find_start(legislature *house, const vote_matrix *matrix) {
    const cell_rows *rows = &house->by_vote;
    int64_t count = shape_beta(house->shape);
    double *vote_means = calloc(house->shape.votes, sizeof *vote_means);
    float *next = calloc(count, sizeof *next);
    group_list groups = {.squares = calloc(matrix->members + 1, sizeof *groups.squares),
                         .sizes = calloc(matrix->members + 1, sizeof *groups.sizes)};
    groups.of_member = vote_matrix_groups(matrix, &groups.count);
    bool has_room = vote_means && next && groups.of_member && groups.squares && groups.sizes;
    if (has_room) {
        for (int64_t vote = 0; vote < house->shape.votes; vote++)
            for (int32_t c = 0; c < rows->observed[vote]; c++)
                vote_means[vote] +=
                    choice_of(rows->cells[rows->first[vote] + c]) / rows->observed[vote];
        fnc_random random;
        fnc_random_init(&random, 0, 0, 0);
        for (int64_t k = 0; k < count; k++)
            house->start[k] = (float)fnc_random_normal(&random);
        for (int step = 0; step < MAX_STEPS; step++)
            if (iterate(house, vote_means, &groups, next) < 1e-6)
                break;
    }
    free(vote_means);
    free(next);
    free(groups.of_member);
    free(groups.squares);
    free(groups.sizes);
    return has_room ? FNC_OK : out_of_memory("the start values");
}
