/* The equations of stencil.cl, for the CPU. */
#ifndef BOUSSINESQ_MODEL_STENCIL_H
#define BOUSSINESQ_MODEL_STENCIL_H

#include "apps/boussinesq/model/box.h"
#include "apps/common/simd/vector.h"

#define IN_MEMORY
#include "apps/boussinesq/model/stencil.cl"

SIMD_INLINE scheme scheme_of(const wave_box *box, bool is_general) {
    const wave_problem *problem = box->model->problem;
    scheme s = {.box = *box,
                .alpha = problem->alpha,
                .epsilon = problem->epsilon,
                .dx = problem->dx,
                .is_general = is_general,
                .per_fade_depth = wave_per_fade_depth(problem)};
    s.x = axis_of(&s, true, problem->dx);
    s.y = axis_of(&s, false, problem->dy);
    return s;
}

#endif
