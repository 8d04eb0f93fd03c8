/* Makes a C++ exception that leaves a callback fail that call, with its what() as the reason.
 * Including funcentric.h in a C++ file is enough: nothing here is for a program to call. */
#ifndef FUNCENTRIC_CATCHER_H
#define FUNCENTRIC_CATCHER_H

#include "status.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Returns callback(arguments), or a failure if that throws. */
typedef int fnc_catch_fn(int (*callback)(void *), void *arguments);

typedef struct fnc_catcher {
    fnc_catch_fn *run;
    struct fnc_catcher *next;
} fnc_catcher;

FNC_API void fnc_add_catcher(fnc_catcher *catcher);
FNC_API void fnc_remove_catcher(fnc_catcher *catcher);

#ifdef __cplusplus
}
#endif

#if defined(__cplusplus) && defined(__cpp_exceptions)
extern "C++" {
#include <exception>

namespace {

struct fnc_exception_catcher : fnc_catcher {
    fnc_exception_catcher() : fnc_catcher() {
        run = attempt;
        fnc_add_catcher(this);
    }
    ~fnc_exception_catcher() {
        fnc_remove_catcher(this);
    }
    static int attempt(int (*callback)(void *), void *arguments) {
        try {
            return callback(arguments);
        } catch (const std::exception &error) {
            return fnc_fail("%s", error.what());
        } catch (const char *text) {
            return fnc_fail("%s", text);
        } catch (...) {
            return fnc_fail("it threw something that is not a std::exception");
        }
    }
} fnc_exception_catcher_of_this_file;

} // namespace
}
#endif

#endif
