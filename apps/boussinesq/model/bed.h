/* The sea bed under a box.
 *
 * On a slope, the full equations amplify waves much shorter than the depth, the faster the finer
 * the grid. Their mild-slope form is stable on any bed:
 *
 *   eta_t + div((H + alpha eta) u) = 0
 *   psi + alpha u.u / 2 + g eta - epsilon H div(H grad psi) / 3 = 0
 *
 * So the terms by which the two differ get a weight, `gentle`, which falls from 1 to 0 where the
 * bed is steep or rough and the cells are small enough to hold such waves. */
#ifndef BOUSSINESQ_MODEL_BED_H
#define BOUSSINESQ_MODEL_BED_H

#include "apps/boussinesq/model/box.h"

/* Needs only the box's model, size and place. Release it with free. NULL without memory. */
wave_bed *wave_bed_create(const wave_box *box);

#endif
