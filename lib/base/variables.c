#include "lib/base/variables.h"

#include <stdlib.h>

const char *variable_text(const char *name) {
    const char *text = getenv(name);
    return text && *text ? text : NULL;
}

int variable_count(const char *name) {
    enum { LARGEST_COUNT = 1000000 };
    const char *text = variable_text(name);
    if (!text)
        return -1;
    char *end;
    long count = strtol(text, &end, 10);
    return *end || count < 0 || count > LARGEST_COUNT ? -1 : (int)count;
}
