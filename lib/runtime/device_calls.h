/* A device as a variant sees it. */
#ifndef FNC_DEVICE_CALLS_H
#define FNC_DEVICE_CALLS_H

#include "codelets/unit_interface.h"
#include "lib/base/error.h"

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

/* Turns OpenCL's result into a status. */
int device_check(cl_int result, const char *action);

/* Makes the current device's buffer at least this large. Growing loses what it held. */
int device_reserve(device_buffer *buffer, size_t size);

#endif
