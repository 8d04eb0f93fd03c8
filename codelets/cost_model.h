/* The performance model of every codelet, for the schedulers that use one.
 *
 * The drivers time each of the user's functions and know how much work a task holds, so they can
 * predict it better than StarPU's history of data sizes. Nothing is stored on disk, where it
 * could go stale or be damaged. */
#ifndef FNC_COST_MODEL_H
#define FNC_COST_MODEL_H

#include <starpu.h>
#include <stdbool.h>

enum { ON_CPU, ON_DEVICE, WORKER_KINDS };

/* The first member of every task's argument. */
typedef struct task_cost {
    double expected_seconds[WORKER_KINDS]; /* 0 until something has been measured */
    unsigned devices;                      /* a bit for each that may run it */
    bool devices_only;
    /* Set by the codelet. */
    int worker, kind;
    double start, seconds;
} task_cost;

void task_cost_begin(task_cost *cost);
void task_cost_end(task_cost *cost);

/* The can_execute of a codelet that has an OpenCL function. */
int task_suits_worker(unsigned worker, struct starpu_task *task, unsigned implementation);

double expected_microseconds(struct starpu_task *task, struct starpu_perfmodel_arch *arch,
                             unsigned implementation);

#define COST_MODEL                                                                                 \
    { .type = STARPU_PER_ARCH, .arch_cost_function = expected_microseconds }

/* Two codelets around one function: for tasks that only CPUs can run, and for the others. */
#define CODELETS(title, function, buffers, cost_model)                                             \
    {                                                                                              \
        [ON_CPU] = {.name = (title),                                                               \
                    .cpu_funcs = {function},                                                       \
                    .nbuffers = (buffers),                                                         \
                    .model = (cost_model)},                                                        \
        [ON_DEVICE] = {.name = (title),                                                            \
                       .cpu_funcs = {function},                                                    \
                       .opencl_funcs = {function},                                                 \
                       .can_execute = task_suits_worker,                                           \
                       .nbuffers = (buffers),                                                      \
                       .model = (cost_model)},                                                     \
    }

#endif
