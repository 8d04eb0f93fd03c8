#include "lib/base/variables.h"

#include <stdlib.h>
#include <string.h>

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

void environment_override(environment_loan *loan, const char *name, const char *value) {
    if (loan->count == MOST_LOANS)
        return;
    const char *old = getenv(name);
    loan->names[loan->count] = name;
    loan->old_values[loan->count++] = old ? strdup(old) : NULL;
    setenv(name, value, 1);
}

void environment_default(environment_loan *loan, const char *name, const char *value) {
    const char *old = getenv(name);
    if (!old || !*old)
        environment_override(loan, name, value);
}

void environment_restore(environment_loan *loan) {
    while (loan->count > 0) {
        char *old = loan->old_values[--loan->count];
        if (old)
            setenv(loan->names[loan->count], old, 1);
        else
            unsetenv(loan->names[loan->count]);
        free(old);
    }
}

void environment_spare_hwloc(environment_loan *loan) {
    environment_default(loan, "HWLOC_PLUGINS_BLACKLIST", "hwloc_opencl,hwloc_gl");
}
