#include "lib/runtime/environment.h"

#include "lib/runtime/error.h"

#include <ftw.h>
#include <starpu.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int environment_count(const char *name) {
    enum { LARGEST_COUNT = 1000000 };
    const char *text = getenv(name);
    if (!text || !*text)
        return -1;
    char *end;
    long count = strtol(text, &end, 10);
    return *end || count < 0 || count > LARGEST_COUNT ? -1 : (int)count;
}

int environment_check(void) {
    static const char *const counts[] = {
        "STARPU_NCPU",           "STARPU_NCPUS",           "STARPU_RESERVE_NCPU",
        "STARPU_NOPENCL",        "STARPU_NCUDA",           "STARPU_OPENCL_ON_CPUS",
        "STARPU_CALIBRATE",      "STARPU_BUS_CALIBRATE",   "STARPU_SILENT",
        "STARPU_WORKERS_NOBIND", "STARPU_WORKERS_GETBIND", "STARPU_MPI_NOBIND",
        "STARPU_PROFILING",      "STARPU_WORKER_STATS",    "STARPU_CATCH_SIGNALS"};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        const char *text = getenv(counts[i]);
        if (text && *text && environment_count(counts[i]) < 0)
            return fail(FNC_ERROR_ARGUMENT, "%s must be a whole number, not \"%s\"", counts[i],
                        text);
    }
    return FNC_OK;
}

const char *fnc_scheduler_choice(int64_t index) {
    for (struct starpu_sched_policy **policy = starpu_sched_get_predefined_policies(); *policy;
         policy++)
        if (index-- == 0)
            return (*policy)->policy_name;
    return NULL;
}

int environment_scheduler(char *name, size_t size, bool has_devices) {
    const char *wanted = getenv("STARPU_SCHED");
    /* One shared queue: no task waits behind a long call while another worker is free. Unlike
     * workers need a policy that knows their speeds and where the data are. */
    snprintf(name, size, "%s", wanted && *wanted ? wanted : has_devices ? "dmda" : "eager");
    char choices[MESSAGE_SIZE / 2] = "";
    const char *choice;
    for (int i = 0; (choice = fnc_scheduler_choice(i)); i++) {
        if (strcmp(choice, name) == 0)
            return FNC_OK;
        size_t used = strlen(choices);
        snprintf(choices + used, sizeof choices - used, "%s%s", i ? ", " : "", choice);
    }
    return fail(FNC_ERROR_ARGUMENT, "STARPU_SCHED=%s is not a scheduler. The choices are: %s", name,
                choices);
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

static bool is_writable_folder(const char *path) {
    struct stat facts;
    return path && stat(path, &facts) == 0 && S_ISDIR(facts.st_mode) && access(path, W_OK) == 0;
}

/* Our cost models live in memory, so StarPU has nothing to keep. A private folder cannot be
 * unwritable, raced for by other ranks, or hold files that a killed run left damaged. */
int environment_lend_folder(environment_loan *loan) {
    if (is_writable_folder(getenv("STARPU_PERF_MODEL_DIR")))
        return FNC_OK;
    const char *parents[] = {getenv("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp", "."};
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++) {
        if (!parents[i] || !*parents[i])
            continue;
        int length =
            snprintf(loan->scratch, sizeof loan->scratch, "%s/funcentric-XXXXXX", parents[i]);
        if (length < (int)sizeof loan->scratch && mkdtemp(loan->scratch)) {
            environment_override(loan, "STARPU_PERF_MODEL_DIR", loan->scratch);
            environment_override(loan, "STARPU_HOME", loan->scratch);
            return FNC_OK;
        }
    }
    loan->scratch[0] = '\0';
    return fail(FNC_ERROR_SYSTEM, "StarPU needs a writable folder to start: set TMPDIR to one");
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
    (void)facts, (void)kind, (void)walk;
    remove(path);
    return 0;
}

void environment_restore(environment_loan *loan) {
    enum { OPEN_FOLDERS = 8 };
    while (loan->count-- > 0) {
        char *old = loan->old_values[loan->count];
        if (old)
            setenv(loan->names[loan->count], old, 1);
        else
            unsetenv(loan->names[loan->count]);
        free(old);
    }
    if (loan->scratch[0])
        nftw(loan->scratch, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}
