#include "codelets/cost_model.h"

double expected_microseconds(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                             unsigned implementation) {
    (void)arch, (void)implementation;
    const double first_guess = 1e-3;
    const task_cost *cost = task->cl_arg;
    return 1e6 * (cost->expected_seconds > 0 ? cost->expected_seconds : first_guess);
}
