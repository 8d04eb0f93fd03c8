#include "lib/process/mpirun.h"

#include "lib/base/error.h"

#include <limits.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

/* Finds a program as a shell would. */
static bool locate(const char *name, char path[PATH_MAX], struct stat *file) {
    const char *folders = getenv("PATH"), *folder = strchr(name, '/') || !folders ? "" : folders;
    for (;; folder++) {
        int length = (int)strcspn(folder, ":");
        snprintf(path, PATH_MAX, "%.*s%s%s", length, folder, length ? "/" : "", name);
        if (access(path, X_OK) == 0 && stat(path, file) == 0 && S_ISREG(file->st_mode))
            return true;
        if (!*(folder += length))
            return false;
    }
}

static bool exists(const char *name) {
    return locate(name, (char[PATH_MAX]){0}, &(struct stat){0});
}

static bool is_same_file(const char *name, const char *path) {
    struct stat found, wanted;
    return locate(name, (char[PATH_MAX]){0}, &found) && stat(path, &wanted) == 0 &&
           found.st_dev == wanted.st_dev && found.st_ino == wanted.st_ino;
}

/* The one that we were built for. Started by its full path, it would change the ranks' PATH. */
static const char *mpirun_name(void) {
    const char *chosen = variable_text("FUNCENTRIC_MPIRUN"), *slash = strrchr(MPIRUN_PATH, '/');
    if (chosen || !slash || !exists(MPIRUN_PATH))
        return chosen ? chosen : "mpirun";
    return is_same_file(slash + 1, MPIRUN_PATH) ? slash + 1 : MPIRUN_PATH;
}

int mpirun_check(const char *program) {
    if (!exists(program))
        return fail(FNC_ERROR_ARGUMENT, "there is no program %s that can be run%s", program,
                    !strchr(program, '/') && access(program, X_OK) == 0 ? "; put ./ before its name"
                                                                        : "");
    if (!exists(mpirun_name()))
        return fail(FNC_ERROR_SYSTEM, "Open MPI's %s is not installed (Debian: openmpi-bin)",
                    mpirun_name());
    if (geteuid() == 0 && !(variable_text("OMPI_ALLOW_RUN_AS_ROOT") &&
                            variable_text("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM")))
        return fail(FNC_ERROR_SYSTEM, "mpirun does not run as root unless OMPI_ALLOW_RUN_AS_ROOT=1 "
                                      "and OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 are set");
    return FNC_OK;
}

/* The name as typed is better than the file's: a Python finds its virtual environment by it. */
int mpirun_own_command(word_array *command) {
    word_array typed = {0};
    char path[PATH_MAX] = "";
    bool known = words_read(&typed, "/proc/self/cmdline", '\0') && typed.count > 0 &&
                 (is_same_file(typed.words[0], "/proc/self/exe")
                      ? locate(typed.words[0], path, &(struct stat){0})
                      : readlink("/proc/self/exe", path, sizeof path - 1) > 0);
    for (int i = 0; known && i < typed.count; i++)
        words_add(command, "%s", i == 0 ? path : typed.words[i]);
    known &= !typed.out_of_memory && !command->out_of_memory;
    words_free(&typed);
    return known ? FNC_OK : fail(FNC_ERROR_SYSTEM, "cannot read this program's command line");
}

static void forward_variables(word_array *line) {
    static const char *const prefixes[] = {
        "FUNCENTRIC_", "STARPU_",          "OMP_",       "HWLOC_PLUGINS_",
        "PATH=",       "LD_LIBRARY_PATH=", "PYTHONPATH="};
    for (char **variable = environ; *variable; variable++)
        for (size_t i = 0; i < sizeof prefixes / sizeof *prefixes; i++)
            if (strncmp(*variable, prefixes[i], strlen(prefixes[i])) == 0) {
                words_add(line, "-x");
                words_add(line, "%.*s", (int)strcspn(*variable, "="), *variable);
            }
}

/* mpirun takes these for its own, even after the program's name. */
static bool has_reserved_word(char *const *command) {
    static const char *const reserved[] = {":",      "",    "-mca", "--mca", "-gmca",
                                           "--gmca", "-am", "--am", "-tune", "--tune"};
    for (; *command; command++)
        for (size_t i = 0; i < sizeof reserved / sizeof *reserved; i++)
            if (strcmp(*command, reserved[i]) == 0)
                return true;
    return false;
}

static void add_command(word_array *line, char *const *command) {
    if (!has_reserved_word(command)) {
        for (; *command; command++)
            words_add(line, "%s", *command);
        return;
    }
    char *quoted = words_quoted(command);
    line->out_of_memory |= !quoted;
    words_add(line, "sh");
    words_add(line, "-c");
    words_add(line, "exec %s", quoted ? quoted : "");
    free(quoted);
}

/* The library divides a host's cores among its ranks, and they may be more than Slurm's tasks. */
void mpirun_write_line(word_array *line, const host_plan *plan, const char *host_file,
                       char *const *command) {
    const char *start[] = {mpirun_name(), "--quiet", "--bind-to", "none", "--oversubscribe"};
    for (size_t i = 0; i < sizeof start / sizeof *start; i++)
        words_add(line, "%s", start[i]);
    if (plan->lines.count > 0) {
        words_add(line, "--hostfile");
        words_add(line, "%s", host_file);
        forward_variables(line);
    }
    if (plan->ranks > 0) {
        words_add(line, "-np");
        words_add(line, "%ld", (long)plan->ranks);
    }
    add_command(line, command);
}

void mpirun_write_probe(word_array *line, const char *host) {
    words_add(line, "%s", mpirun_name());
    words_add(line, "--host");
    words_add(line, "%.*s", host_name_length(host), host);
    words_add(line, "true");
}

void mpirun_lend_settings(environment_loan *loan, const host_plan *plan, const char *folder) {
    environment_spare_hwloc(loan);
    if (plan->rank_per_core)
        environment_default(loan, "OMP_NUM_THREADS", "1");
    /* Or it lingers for seconds after any status but 0. */
    environment_default(loan, "OMPI_MCA_odls_base_sigkill_timeout", "0");
    /* The plan has already counted Slurm's cores, where mpirun would count its tasks. */
    environment_default(loan, "OMPI_MCA_ras", "^slurm");
    if (plan->lines.count > 0) {
        /* A host that goes silent is then missed after half a minute, not a quarter of an hour. */
        environment_default(loan, "OMPI_MCA_oob_tcp_keepalive_time", "15");
        environment_default(loan, "OMPI_MCA_oob_tcp_keepalive_intvl", "5");
        environment_default(loan, "OMPI_MCA_oob_tcp_keepalive_probes", "3");
        return;
    }
    /* Looking for networks that one host does not need takes most of the time of a start. */
    environment_default(loan, "OMPI_MCA_pml", "ob1");
    environment_default(loan, "OMPI_MCA_orte_tmpdir_base", folder);
    if (OMPI_MAJOR_VERSION < 5) {
        environment_default(loan, "OMPI_MCA_btl", "self,vader");
        environment_default(loan, "OMPI_MCA_plm", "isolated");
        environment_default(loan, "OMPI_MCA_oob_tcp_if_include", "lo");
    }
}
