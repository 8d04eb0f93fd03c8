/* The performance model of every codelet, for the schedulers that use one.
 *
 * The drivers time each of the user's functions and know how much work a task holds, so they can
 * predict it better than StarPU's history of data sizes. Nothing is stored on disk, where it
 * could go stale or be damaged. */
#ifndef FNC_COST_MODEL_H
#define FNC_COST_MODEL_H

#include <starpu.h>

/* The first member of every task's argument. */
typedef struct task_cost {
    double expected_seconds; /* 0 until something has been measured */
    double seconds;          /* set by the codelet */
} task_cost;

double expected_microseconds(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                             unsigned implementation);

#define COST_MODEL                                                                                 \
    { .type = STARPU_PER_ARCH, .arch_cost_function = expected_microseconds }

#endif
