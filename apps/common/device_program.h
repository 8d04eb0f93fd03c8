/* The OpenCL kernels that a command has embedded. */
#ifndef APPS_COMMON_DEVICE_PROGRAM_H
#define APPS_COMMON_DEVICE_PROGRAM_H

#include <funcentric_opencl.h>

/* Collective. Builds the lines as one source. Sets *program to NULL if no rank has a device. */
int device_program_build(fnc_runtime *runtime, const char *const *lines, size_t count,
                         fnc_opencl_program **program);

#endif
