#include "lib/base/options.h"

#include "lib/base/error.h"

#include <stdbool.h>
#include <string.h>

static bool is_known_size(size_t claimed, size_t size, const size_t *earlier) {
    enum { LARGEST_OPTIONS = 4096 };
    for (; *earlier; earlier++)
        if (claimed == *earlier)
            return true;
    return claimed >= size && claimed <= LARGEST_OPTIONS && claimed % sizeof claimed == 0;
}

int options_copy(void *resolved, size_t size, const void *given, const char *type,
                 const size_t *earlier) {
    memset(resolved, 0, size);
    if (!given)
        return FNC_OK;
    size_t claimed = *(const size_t *)given;
    if (!is_known_size(claimed, size, earlier))
        return fail(
            FNC_ERROR_ARGUMENT,
            "the options need `.size = sizeof options`, which for an %s is %zu and not %zu%s", type,
            size, claimed, claimed == sizeof given ? ", the size of a pointer" : "");
    for (size_t i = size; i < claimed; i++)
        if (((const char *)given)[i] != 0)
            return fail(FNC_ERROR_ARGUMENT,
                        "the program sets an option that funcentric " PACKAGE_VERSION " lacks");
    memcpy(resolved, given, claimed < size ? claimed : size);
    return FNC_OK;
}
