#include "kernel.h"

#include <funcentric.h>
#include <stdlib.h>
#include <string.h>

const char *simd_kernel_name(simd_kernel kernel) {
    return kernel == SIMD_AVX2 ? "avx2" : "portable";
}

int simd_kernel_lanes(simd_kernel kernel) {
    return kernel == SIMD_AVX2 ? 8 : 4;
}

bool simd_kernel_available(simd_kernel kernel) {
#ifdef HAVE_AVX2
    if (kernel == SIMD_AVX2)
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
#endif
    return kernel == SIMD_PORTABLE;
}

int simd_kernel_choose(simd_kernel *kernel) {
    const char *wanted = getenv("FUNCENTRIC_KERNEL");
    *kernel = simd_kernel_available(SIMD_AVX2) ? SIMD_AVX2 : SIMD_PORTABLE;
    if (!wanted || !*wanted)
        return FNC_OK;
    for (simd_kernel known = 0; known < SIMD_KERNELS; known++) {
        if (strcmp(wanted, simd_kernel_name(known)) != 0)
            continue;
        if (!simd_kernel_available(known)) {
            fnc_fail("FUNCENTRIC_KERNEL=%s needs a processor and a build that support it", wanted);
            return FNC_ERROR_ARGUMENT;
        }
        *kernel = known;
        return FNC_OK;
    }
    fnc_fail("FUNCENTRIC_KERNEL=%s is unknown; the choices are portable and avx2", wanted);
    return FNC_ERROR_ARGUMENT;
}
