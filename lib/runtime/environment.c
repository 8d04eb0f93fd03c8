#include "lib/runtime/environment.h"

#include "lib/base/error.h"
#include "lib/base/variables.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <starpu.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int environment_check(void) {
    static const char *const counts[] = {
        "STARPU_NCPU",           "STARPU_NCPUS",           "STARPU_RESERVE_NCPU",
        "STARPU_NOPENCL",        "STARPU_NCUDA",           "STARPU_OPENCL_ON_CPUS",
        "STARPU_CALIBRATE",      "STARPU_BUS_CALIBRATE",   "STARPU_SILENT",
        "STARPU_WORKERS_NOBIND", "STARPU_WORKERS_GETBIND", "STARPU_MPI_NOBIND",
        "STARPU_PROFILING",      "STARPU_WORKER_STATS",    "STARPU_CATCH_SIGNALS"};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        const char *text = getenv(counts[i]);
        if (text && *text && variable_count(counts[i]) < 0)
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

/* StarPU aborts if it cannot read back the few small files that it writes. */
static bool has_room(const char *folder) {
    enum { FILES = 16, FILE_BYTES = 1024 };
    int files[FILES], made = 0;
    bool room = true;
    for (; room && made < FILES; made++) {
        char name[PATH_MAX];
        snprintf(name, sizeof name, "%s/room", folder);
        files[made] = open(name, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
        unlink(name);
        room = write(files[made], (char[FILE_BYTES]){0}, FILE_BYTES) == FILE_BYTES;
    }
    while (made-- > 0)
        close(files[made]);
    return room;
}

/* Our cost models live in memory, and bus_cache.c keeps the rest. A private folder cannot be
 * unwritable, raced for by other ranks, or hold files that a killed run left damaged. */
int environment_lend_folder(environment_loan *loan) {
    const char *parents[] = {getenv("TMPDIR"), "/tmp", "/dev/shm", "/var/tmp", "."};
    for (size_t i = 0; i < sizeof parents / sizeof *parents; i++) {
        if (!parents[i] || !*parents[i])
            continue;
        int length =
            snprintf(loan->scratch, sizeof loan->scratch, "%s/funcentric-XXXXXX", parents[i]);
        if (length >= (int)sizeof loan->scratch || !mkdtemp(loan->scratch))
            continue;
        if (has_room(loan->scratch)) {
            environment_override(loan, "STARPU_PERF_MODEL_DIR", loan->scratch);
            environment_override(loan, "STARPU_HOME", loan->scratch);
            return FNC_OK;
        }
        rmdir(loan->scratch);
    }
    loan->scratch[0] = '\0';
    return fail(FNC_ERROR_SYSTEM,
                "StarPU needs a writable folder with some room to start: set TMPDIR to one");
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
