/* The cells beyond the open sides. First comes a margin of plain sea, wide enough for a source
 * that overhangs the side. Then comes a perfectly matched layer, in which each derivative across
 * the side is divided by 1 + sigma / s, where s stands for d/dt. A wave of any length and direction
 * enters that without reflection, and dies away. */
#ifndef APPS_BOUSSINESQ_MODEL_SURROUND_H
#define APPS_BOUSSINESQ_MODEL_SURROUND_H

#include "apps/boussinesq/model/problem.h"

typedef struct wave_surround {
    int64_t margin[WAVE_SIDES], layer[WAVE_SIDES]; /* cells; both 0 at a wall or a coast */
    double greatest_loss[WAVE_SIDES];              /* sigma at the far end, in 1/s */
} wave_surround;

wave_surround wave_surround_of(const wave_problem *problem);

static inline int64_t wave_beyond(const wave_surround *around, wave_side side) {
    return around->margin[side] + around->layer[side];
}

static inline bool wave_has_layers(const wave_surround *around) {
    return around->layer[0] + around->layer[1] + around->layer[2] + around->layer[3] > 0;
}

/* The grid's cells and those beyond it, along x (0) or y (1). */
int64_t wave_all_cells(const wave_problem *problem, const wave_surround *around, int axis);

/* sigma at a cell's index along x (0) or y (1), which for a face is fractional. */
double wave_loss(const wave_problem *problem, const wave_surround *around, int axis, double index);

#endif
