/* OpenCL variants of func, move and subdomain functions. StarPU chooses, task by task, between a
 * variant and the CPU function, and moves the data.
 *
 * A variant runs on its device's own thread, beside the other callbacks, so the pattern must be
 * `thread_safe`. It enqueues its work, and the library waits for that to finish. */
#ifndef FUNCENTRIC_OPENCL_H
#define FUNCENTRIC_OPENCL_H

#include "funcentric.h"

#ifndef CL_TARGET_OPENCL_VERSION
#define CL_TARGET_OPENCL_VERSION 120
#endif
#include <CL/cl.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct fnc_opencl_program fnc_opencl_program;
typedef struct fnc_device fnc_device; /* a program as built for one device */

/* Collective. Builds OpenCL C for every device of every rank; it lasts until fnc_stop. A device
 * with no double precision, or on which the build fails, is left out, which is no error. The
 * source can use doubles and the random streams that the manual lists. `options` may be NULL. */
FNC_API int fnc_opencl_build(fnc_runtime *runtime, const char *source, const char *options,
                             fnc_opencl_program **program);

/* The rest is local. */

/* The devices, on all ranks, that have the program. */
FNC_API int64_t fnc_opencl_devices(const fnc_opencl_program *program);

/* NULL, or which device was left out first and why. It is the same on all ranks. */
FNC_API const char *fnc_opencl_left_out(const fnc_opencl_program *program);

/* For fnc_sweep_options.opencl. Inputs must all have one size, and lie in `inputs` at a stride of
 * that size rounded up to 8 bytes; with only a count it is NULL. Outputs lie one after another. */
struct fnc_opencl_func {
    size_t size;
    fnc_opencl_program *program;
    int64_t output_size;
    int (*func)(void *user, fnc_device *device, int64_t first, int64_t count, cl_mem inputs,
                cl_mem outputs);
};

/* For fnc_population_options.opencl, with the ready-made fixed-size walkers. A block that runs on
 * a device gets the default step there, and stays until something on the host needs it. */
struct fnc_opencl_walkers {
    size_t size;
    fnc_opencl_program *program;
    /* `markers` holds a double for each walker, all 1. */
    int (*move)(void *user, fnc_device *device, fnc_step *step, int64_t count, cl_mem walkers,
                cl_mem markers);
    /* Needed if the CPU's methods have one. */
    int (*sample_observables)(void *user, fnc_device *device, int64_t count, cl_mem walkers,
                              double *sums);
};

typedef int fnc_opencl_subdomain_fn(void *user, fnc_device *device, fnc_subdomain *subdomain);

/* Gives a subdomain_solve, a set_bc or a function for fnc_for_each_subdomain a variant. A
 * decomposition has one program. A subdomain stays on its device until a function with no variant
 * runs on it. */
FNC_API int fnc_opencl_add_variant(fnc_decomposition *decomposition, fnc_opencl_program *program,
                                   fnc_subdomain_fn *function, fnc_opencl_subdomain_fn *variant);

/* For a variant, in place of fnc_subdomain_field: one buffer of doubles holds all the fields, and
 * this one starts at *first. NULL if there is no such field. */
FNC_API cl_mem fnc_opencl_field(fnc_subdomain *subdomain, const fnc_solution *solution,
                                int64_t field, int64_t *first);

typedef struct fnc_kernel_argument {
    size_t size;
    const void *value;
} fnc_kernel_argument;

#define FNC_ARGUMENT(variable)                                                                     \
    { sizeof(__typeof__(variable)), &(variable) }

/* Enqueues the program's kernel `name` on at least `items` work-items in one dimension, so the
 * kernel must ignore those past the end. The arguments end with {0}. */
FNC_API int fnc_device_launch(fnc_device *device, const char *name, int64_t items,
                              const fnc_kernel_argument *arguments);

/* Working memory on the device, in slots 0 to 7, which holds anything. NULL without memory. */
FNC_API cl_mem fnc_device_scratch(fnc_device *device, int64_t slot, size_t size);

/* These wait for the work before them. */
FNC_API int fnc_device_read(fnc_device *device, cl_mem buffer, void *data, size_t size);
FNC_API int fnc_device_write(fnc_device *device, cl_mem buffer, const void *data, size_t size);

/* For anything else. They belong to the library. A kernel that does not exist gives NULL. */
FNC_API cl_command_queue fnc_device_queue(const fnc_device *device);
FNC_API cl_kernel fnc_device_kernel(fnc_device *device, const char *name);

#ifdef __cplusplus
}
#endif

#endif
