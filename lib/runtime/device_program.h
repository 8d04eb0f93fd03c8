/* A program and its devices. */
#ifndef FNC_DEVICE_PROGRAM_H
#define FNC_DEVICE_PROGRAM_H

#include "lib/runtime/device_calls.h"
#include "lib/runtime/runtime.h"

struct fnc_opencl_program {
    runtime_dependent dependent;
    fnc_runtime *runtime;
    fnc_device devices[STARPU_MAXOPENCLDEVS];
    unsigned device_mask; /* of this rank's that have it */
    int64_t all_devices;
    saved_error left_out;
};

/* The device whose worker this is. */
fnc_device *current_device(fnc_opencl_program *program);

/* Refuses a variant with no program, or for a pattern that is not thread-safe. */
int variant_check(const fnc_opencl_program *program, bool thread_safe);

#endif
