/* Standardised draws still differ by a rotation or reflection that the choices cannot determine. */
#ifndef IDEALPOINT_MODEL_ALIGN_H
#define IDEALPOINT_MODEL_ALIGN_H

#include "posterior.h"

/* Turns every draw to match the posterior mean, with the dimension that discriminates most first
 * and the signs that sampler_settings describes for `anchors`. Returns an fnc_status. */
int align_draws(posterior *fit, const int64_t anchors[MAX_DIMS]);

#endif
