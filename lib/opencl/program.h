/* A program and its devices. */
#ifndef FNC_PROGRAM_H
#define FNC_PROGRAM_H

#include "codelets/unit_interface.h"
#include "lib/runtime/runtime.h"

#include <funcentric_opencl.h>

/* The user's slots come first. */
enum { USER_SLOTS = 8, SLOT_LISTS = USER_SLOTS, SLOT_VALUES, SLOTS };

typedef struct named_kernel {
    char *name;
    cl_kernel kernel;
} named_kernel;

struct fnc_device {
    cl_program program; /* NULL if the device was left out */
    cl_device_id id;
    cl_command_queue queue;
    fnc_slice kernels; /* named_kernel */
    device_buffer scratch[SLOTS];
};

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

/* Turns OpenCL's result into a status. */
int device_check(cl_int result, const char *action);

/* Makes the current device's buffer at least this large. Growing loses what it held. */
int device_reserve(device_buffer *buffer, size_t size);

/* Refuses a variant with no program, or for a pattern that is not thread-safe. */
int variant_check(const fnc_opencl_program *program, bool thread_safe);

#endif
