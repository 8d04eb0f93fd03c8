/* The choice, at run time, between the builds of a vector kernel. */
#ifndef COMMON_SIMD_KERNEL_H
#define COMMON_SIMD_KERNEL_H

#include <stdbool.h>

typedef enum simd_kernel { SIMD_PORTABLE, SIMD_AVX2, SIMD_KERNELS } simd_kernel;

enum { MAX_LANES = 8 };

/* Whether this build has the kernel and this processor can run it. */
bool simd_kernel_available(simd_kernel kernel);

/* The kernel that FUNCENTRIC_KERNEL names, or else the fastest available. A name that is unknown
 * or unavailable gives FNC_ERROR_ARGUMENT, with the reason in fnc_error_message(). */
int simd_kernel_choose(simd_kernel *kernel);

/* The floats in one of its vectors. */
int simd_kernel_lanes(simd_kernel kernel);

/* "portable" or "avx2". */
const char *simd_kernel_name(simd_kernel kernel);

#endif
