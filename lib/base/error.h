/* Raising errors and passing them up. */
#ifndef FNC_ERROR_H
#define FNC_ERROR_H

#include <funcentric.h>

enum { MESSAGE_SIZE = 4096 };

#define TRY FNC_TRY

/* Sets this thread's message and has the value `status`. The arguments may include the old
 * message. A macro, so that static analysis sees the value. */
#define fail(status, ...) (fnc_fail(__VA_ARGS__), (int)(status))

#define out_of_memory() fail(FNC_ERROR_MEMORY, "out of memory")

/* For a build without OpenCL. */
#define refuse_variant(variant)                                                                    \
    ((variant) ? fail(FNC_ERROR_ARGUMENT, "this funcentric was built without OpenCL") : FNC_OK)

/* An error kept for later, or for another thread. The first one stays. */
typedef struct saved_error {
    int status;
    char message[MESSAGE_SIZE];
} saved_error;

/* Keeps a nonzero `status` with this thread's message. */
void error_save(saved_error *error, int status);

/* Makes a saved error this thread's again and returns its status. */
int error_raise(const saved_error *error);

/* Call before a callback, so that an old message is not taken for its reason. */
void error_clear(void);

/* Turns a callback's nonzero result into an error that says which one failed, where and why.
 * `unit` and `item` name what it was working on; `unit` may be NULL. Returns 0 for 0. */
int callback_error(int result, const char *callback, const char *unit, int64_t item, int rank);

#endif
