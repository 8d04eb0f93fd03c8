#include "device_program.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static bool any_rank_has_a_device(const fnc_runtime *runtime) {
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++)
        if (*fnc_rank_devices(runtime, rank))
            return true;
    return false;
}

int device_program_build(fnc_runtime *runtime, const char *const *lines, size_t count,
                         fnc_opencl_program **program) {
    *program = NULL;
    if (!any_rank_has_a_device(runtime))
        return FNC_OK;
    size_t size = 1;
    for (size_t line = 0; line < count; line++)
        size += strlen(lines[line]);
    char *source = calloc(size, 1), *end = source;
    for (size_t line = 0; source && line < count; line++)
        end = stpcpy(end, lines[line]);
    int status = fnc_agree(runtime, source ? FNC_OK : fnc_fail("no memory for the kernels"));
    if (status == FNC_OK)
        status = fnc_opencl_build(runtime, source, NULL, program);
    free(source);
    return status;
}
