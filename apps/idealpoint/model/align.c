#include "align.h"

#include "frame.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct alignment {
    draw_shape shape;
    int64_t draws; /* of all chains */
    float *values;
    float *target;   /* a draw */
    double *sums;    /* [parameter] */
    double *squares; /* [member][dim] */
} alignment;

/* Turns each draw to the target, which then becomes their mean. */
static void turn_to_target(const alignment *a) {
    int64_t parameters = shape_parameters(a->shape), points = shape_beta(a->shape);
    memset(a->sums, 0, parameters * sizeof *a->sums);
    memset(a->squares, 0, points * sizeof *a->squares);
    for (float *draw = a->values; draw < a->values + a->draws * parameters; draw += parameters) {
        frame turn = closest_turn(draw, a->target, a->shape.members, a->shape.dims);
        reframe_draw(a->shape, &turn, draw);
        for (int64_t k = 0; k < parameters; k++)
            a->sums[k] += draw[k];
        for (int64_t k = 0; k < points; k++)
            a->squares[k] += (double)draw[k] * draw[k];
    }
    for (int64_t k = 0; k < parameters; k++)
        a->target[k] = (float)(a->sums[k] / (double)a->draws);
}

/* The member with the largest |mean| / sd, which mean^2 / (mean^2 + sd^2) orders too. */
static int64_t surest_member(const alignment *a, int64_t dim) {
    int64_t surest = 0;
    double best = 0;
    for (int64_t member = 0; member < a->shape.members; member++) {
        int64_t k = member * a->shape.dims + dim;
        double certainty = a->sums[k] * a->sums[k] / a->squares[k];
        if (certainty > best) {
            best = certainty;
            surest = member;
        }
    }
    return surest;
}

static void choose_signs(const alignment *a, const int64_t anchors[MAX_DIMS]) {
    frame mirror = {0};
    for (int64_t dim = 0; dim < a->shape.dims; dim++) {
        int64_t member = anchors[dim] == SETTING_UNSET ? surest_member(a, dim) : anchors[dim];
        mirror.for_x.at[dim][dim] = copysign(1, a->sums[member * a->shape.dims + dim]);
    }
    mirror.for_beta = mirror.for_x;
    for (int64_t draw = 0; draw < a->draws; draw++)
        reframe_draw(a->shape, &mirror, a->values + draw * shape_parameters(a->shape));
}

int align_draws(posterior *fit, const int64_t anchors[MAX_DIMS]) {
    alignment a = {.shape = {fit->members, fit->votes, fit->dims},
                   .draws = fit->chains * fit->draws,
                   .values = fit->values,
                   .target = calloc(fit->parameters, sizeof(float)),
                   .sums = calloc(fit->parameters, sizeof(double)),
                   .squares = calloc(fit->members * fit->dims, sizeof(double))};
    bool allocated = a.target && a.sums && a.squares;
    if (allocated) {
        memcpy(a.target, posterior_draw(fit, 0, fit->draws - 1), fit->parameters * sizeof(float));
        turn_to_target(&a);
        frame axes = principal_turn(a.target + shape_beta(a.shape), fit->votes, fit->dims);
        reframe_draw(a.shape, &axes, a.target);
        turn_to_target(&a);
        choose_signs(&a, anchors);
    }
    free(a.target);
    free(a.sums);
    free(a.squares);
    return allocated ? FNC_OK : out_of_memory("aligning the chains");
}
