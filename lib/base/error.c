#include "lib/base/error.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static _Thread_local char message[MESSAGE_SIZE];

const char *fnc_error_message(void) {
    return message;
}

int fnc_fail(const char *format, ...) {
    char text[MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    if (format)
        vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, strlen(text) + 1);
    return FNC_ERROR_CALLBACK;
}

void error_save(saved_error *error, int status) {
    if (status == FNC_OK || error->status != FNC_OK)
        return;
    error->status = status;
    memcpy(error->message, message, sizeof message);
}

int error_raise(const saved_error *error) {
    return error->status == FNC_OK ? FNC_OK : fail(error->status, "%s", error->message);
}

void error_clear(void) {
    message[0] = '\0';
}

int callback_error(int result, const char *callback, const char *unit, int64_t item, int rank) {
    if (result == 0)
        return FNC_OK;
    char place[64] = "";
    if (unit)
        snprintf(place, sizeof place, " for %s %" PRId64, unit, item);
    if (message[0])
        return fail(FNC_ERROR_CALLBACK, "%s failed%s on rank %d: %s", callback, place, rank,
                    message);
    return fail(FNC_ERROR_CALLBACK, "%s failed%s on rank %d with status %d", callback, place, rank,
                result);
}
