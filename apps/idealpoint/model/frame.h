/* Changes of coordinates that leave every beta . x - alpha as it was. */
#ifndef IDEALPOINT_MODEL_FRAME_H
#define IDEALPOINT_MODEL_FRAME_H

#include "legislature.h"
#include "settings.h"

typedef struct square {
    double at[MAX_DIMS][MAX_DIMS];
} square;

/* x becomes for_x (x - origin), beta becomes for_beta beta, and alpha loses beta . origin. */
typedef struct frame {
    double origin[MAX_DIMS];
    square for_x, for_beta;
} frame;

/* The frame in which the points x[count][dims] have mean 0, standard deviation 1 (with the divisor
 * count - 1) and no correlation. */
frame standard_frame(const float *x, int64_t count, int64_t dims);

/* The rotation or reflection that takes the points x closest to `target` (Procrustes). */
frame closest_turn(const float *x, const float *target, int64_t count, int64_t dims);

/* The turn that lays the axes along the points' principal directions about 0, the widest first. */
frame principal_turn(const float *points, int64_t count, int64_t dims);

void reframe_draw(draw_shape shape, const frame *to, float *draw);

void standardise_draw(draw_shape shape, float *draw);

#endif
