#include "codelets/cost_model.h"

#include <funcentric.h>

double expected_microseconds(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                             unsigned implementation) {
    (void)implementation;
    const double first_guess = 1e-3, hope = 0.25;
    const task_cost *cost = task->cl_arg;
    int kind = arch->devices[0].type == STARPU_CPU_WORKER ? ON_CPU : ON_DEVICE;
    double seconds = cost->expected_seconds[kind];
    /* Hope for the best of an untried kind of worker, so that it gets tried. */
    if (seconds == 0)
        seconds = hope * cost->expected_seconds[!kind];
    return 1e6 * (seconds > 0 ? seconds : first_guess);
}

void task_cost_begin(task_cost *cost) {
    cost->worker = starpu_worker_get_id();
    cost->kind = starpu_worker_get_type(cost->worker) == STARPU_CPU_WORKER ? ON_CPU : ON_DEVICE;
    cost->start = fnc_seconds();
}

void task_cost_end(task_cost *cost) {
    cost->seconds = fnc_seconds() - cost->start;
}

int task_suits_worker(unsigned worker, struct starpu_task *task, unsigned implementation) {
    (void)implementation;
    const task_cost *cost = task->cl_arg;
    if (worker >= starpu_worker_get_count())
        return 0;
    if (starpu_worker_get_type((int)worker) == STARPU_CPU_WORKER)
        return !cost->devices_only;
    return (int)(cost->devices >> starpu_worker_get_devid((int)worker) & 1);
}
