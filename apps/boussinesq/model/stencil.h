/* The equations of stencil.cl, for the CPU. */
#ifndef BOUSSINESQ_MODEL_STENCIL_H
#define BOUSSINESQ_MODEL_STENCIL_H

#include "apps/boussinesq/model/box.h"
#include "apps/common/simd/vector.h"

#define IN_MEMORY
#include "apps/boussinesq/model/stencil.cl"

SIMD_INLINE scheme scheme_of(const wave_box *box) {
    const wave_problem *problem = box->model->problem;
    scheme s = {.box = *box, .alpha = problem->alpha, .epsilon = problem->epsilon};
    s.x = axis_of(&s, 1, box->u, problem->dx);
    s.y = axis_of(&s, box->nx, box->v, problem->dy);
    return s;
}

#endif
