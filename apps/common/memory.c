#include "memory.h"

#include <funcentric.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static double resource_limit(int resource) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    return (double)limit.rlim_cur;
}

static double limit_in_file(const char *root, const char *group, const char *name) {
    char path[2 * PATH_MAX], text[32];
    snprintf(path, sizeof path, "%s%s/%s", root, group, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    double limit = fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
    fclose(file);
    return limit > 0 ? limit : INFINITY; /* no limit is written "max" */
}

/* The lowest limit on a control group and those above it. Shortens `group`. */
static double limit_of_group(const char *root, char *group, const char *name) {
    double limit = limit_in_file(root, group, name);
    for (char *slash; (slash = strrchr(group, '/'));) {
        *slash = '\0';
        limit = fmin(limit, limit_in_file(root, group, name));
    }
    return limit;
}

static double control_group_limit(void) {
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return INFINITY;
    double limit = INFINITY;
    char line[PATH_MAX];
    while (fgets(line, sizeof line, groups)) {
        line[strcspn(line, "\n")] = '\0';
        char *group = strchr(line, '/');
        if (group && strncmp(line, "0::", 3) == 0)
            limit = fmin(limit, limit_of_group("/sys/fs/cgroup", group, "memory.max"));
        else if (group && strstr(line, ":memory:"))
            limit = fmin(limit,
                         limit_of_group("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    }
    fclose(groups);
    return limit;
}

int memory_check(double bytes, const char *remedy) {
    double installed = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    double limit = fmin(fmin(installed, control_group_limit()),
                        fmin(resource_limit(RLIMIT_AS), resource_limit(RLIMIT_DATA)));
    if (bytes <= limit)
        return 0;
    return fnc_fail("this run needs about %.1f GB of memory and can have %.1f GB; %s", bytes / 1e9,
                    limit / 1e9, remedy);
}
