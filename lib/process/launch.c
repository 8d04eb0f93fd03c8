/* fnc_launch: run the program on its ranks, and again on what is left when one dies. */
#include "lib/base/error.h"
#include "lib/base/options.h"
#include "lib/base/scratch.h"
#include "lib/process/escort.h"
#include "lib/process/launcher.h"
#include "lib/process/mpirun.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { DEFAULT_RESTARTS = 3, SIGNALLED = 128, EXIT_STOPPED = 75 };
/* What Open MPI's launcher exits with when it has lost touch with a host. */
enum { EXIT_LOST_DAEMON = 205 };

typedef struct launch {
    fnc_launch_options options;
    char *const *command;
    host_plan hosts;
    scratch_folder folder;
    char host_file[PATH_MAX], sign[PATH_MAX];
    fnc_launch_facts facts;
    double start;
    escort escort;
} launch;

static int read_options(fnc_launch_options *options, const fnc_launch_options *given) {
    TRY(OPTIONS_READ(fnc_launch_options, options, given, NEVER_SMALLER));
    if ((uint64_t)options->mode > FNC_LAUNCH_PER_HOST || options->ranks < 0 || options->workers < 0)
        return fail(FNC_ERROR_ARGUMENT, "a launch needs an fnc_launch_mode, and no negative count");
    if (options->restarts == 0)
        options->restarts = DEFAULT_RESTARTS;
    return FNC_OK;
}

int fnc_launch_is_needed(const fnc_launch_options *given) {
    fnc_launch_options options;
    if (fnc_launched_rank() >= 0 || variable_count("FUNCENTRIC_NO_LAUNCH") > 0 ||
        variable_count("FUNCENTRIC_COPIES") > 0 || read_options(&options, given) != FNC_OK)
        return 0;
    host_plan plan;
    /* If there is no plan, fnc_launch will say why. */
    bool needed = hosts_plan(&plan, &options) != FNC_OK || plan.ranks != 1;
    hosts_free(&plan);
    return needed;
}

static int write_host_file(const launch *job) {
    FILE *file = fopen(job->host_file, "we");
    for (int i = 0; file && i < job->hosts.lines.count; i++)
        fprintf(file, "%s\n", job->hosts.lines.words[i]);
    return file && fclose(file) == 0 ? FNC_OK
                                     : fail(FNC_ERROR_SYSTEM, "cannot write %s", job->host_file);
}

static int attempt(launch *job, int *exit_status) {
    const fnc_launch_facts *facts = &job->facts;
    TRY(write_host_file(job));
    char text[128];
    snprintf(text, sizeof text, "%" PRIx64 " %" PRId64 " %" PRId64 " %" PRId64 " %.0f", facts->id,
             facts->restarts, facts->itself, facts->workers, 1e3 * (fnc_seconds() - job->start));
    environment_loan loan = {0};
    environment_override(&loan, LAUNCH_FACTS_VARIABLE, text);
    environment_override(&loan, LAUNCH_SIGN_VARIABLE, job->sign);
    word_array line = {0};
    mpirun_write_line(&line, &job->hosts, job->host_file, job->command);
    int status =
        line.out_of_memory ? out_of_memory() : escort_run(&job->escort, line.words, exit_status);
    words_free(&line);
    environment_restore(&loan);
    return status;
}

/* Drops the hosts that cannot run anything now, and returns whether there were any. */
static bool drop_lost_hosts(launch *job) {
    const double patience = 20;
    const word_array *hosts = &job->hosts.lines;
    int count = hosts->count;
    word_array *lines = calloc(count + 1, sizeof *lines);
    bool *answered = calloc(count + 1, sizeof *answered);
    for (int i = 0; lines && i < count; i++)
        mpirun_write_probe(&lines[i], hosts->words[i]);
    if (lines && answered)
        escort_try(&job->escort, lines, count, patience, answered);
    for (int i = count - 1; lines && i >= 0; i--) {
        words_free(&lines[i]);
        if (!answered || answered[i] || job->escort.told_to_end)
            continue;
        fprintf(stderr, "funcentric: the host %.*s does not answer\n",
                host_name_length(hosts->words[i]), hosts->words[i]);
        hosts_drop(&job->hosts, i);
    }
    free(lines);
    free(answered);
    return hosts->count < count;
}

/* A crash or an error would only happen again. These signals come from outside the program. */
static bool was_struck_down(launch *job, int exit_status) {
    int number = exit_status - SIGNALLED;
    /* Open MPI 4.1's mpirun can crash when a rank dies while it passes input on. */
    bool crashed = job->escort.mpirun_crashed;
    bool struck = crashed || number == SIGKILL || number == SIGTERM || number == SIGHUP;
    if (exit_status == 0 || exit_status == EXIT_STOPPED || job->escort.told_to_end)
        return false;
    if (number > 0 && number < SIGSYS)
        fprintf(stderr, "funcentric: %s was ended by signal %d (%s)\n",
                crashed ? "mpirun" : "a rank", number, strsignal(number));
    if (job->escort.has_other_hosts)
        struck |= drop_lost_hosts(job) || exit_status == EXIT_LOST_DAEMON;
    return struck && !job->escort.told_to_end;
}

static bool may_restart(const launch *job) {
    const char *obstacle =
        job->facts.restarts >= job->options.restarts                 ? "no restarts are left"
        : job->escort.has_other_hosts && job->hosts.lines.count == 0 ? "no host is left"
        : job->escort.input.forgotten ? "the standard input was too long to keep for a restart"
                                      : NULL;
    if (obstacle)
        fprintf(stderr, "funcentric: giving up, since %s\n", obstacle);
    else
        fprintf(stderr, "funcentric: starting again (restart %" PRId64 " of at most %" PRId64 ")\n",
                job->facts.restarts + 1, job->options.restarts);
    return !obstacle;
}

static int run_to_the_end(launch *job, int *exit_status) {
    job->escort.has_other_hosts = job->hosts.lines.count > 0;
    for (;; job->facts.restarts++) {
        TRY(attempt(job, exit_status));
        if (!was_struck_down(job, *exit_status) || !may_restart(job))
            break;
    }
    /* A program that launches itself is known to start the runtime, and so to leave the sign. */
    bool never_began = job->facts.itself && !job->escort.has_other_hosts && *exit_status != 0 &&
                       !job->escort.told_to_end && access(job->sign, F_OK) != 0;
    return never_began ? fail(FNC_ERROR_SYSTEM, "mpirun could not start the ranks") : FNC_OK;
}

static int run(launch *job, int *exit_status) {
    TRY(mpirun_check(job->command[0]));
    if (!scratch_make(&job->folder, NULL, NULL))
        return fail(FNC_ERROR_SYSTEM, "mpirun needs a writable folder: set TMPDIR to one");
    snprintf(job->host_file, sizeof job->host_file, "%s/hosts", job->folder.path);
    snprintf(job->sign, sizeof job->sign, "%s/began", job->folder.path);
    const int64_t unique[] = {time(NULL), getpid()};
    job->facts.id =
        fnc_fingerprint(unique, sizeof unique, fnc_fingerprint(job->sign, strlen(job->sign), 0)) |
        1;
    environment_loan loan = {0};
    mpirun_lend_settings(&loan, &job->hosts, job->folder.path);
    int status = escort_open(&job->escort, job->options.no_input);
    if (status == FNC_OK)
        status = run_to_the_end(job, exit_status);
    environment_restore(&loan);
    scratch_remove(&job->folder);
    escort_close(&job->escort);
    return status;
}

static int print_line(const launch *job) {
    word_array line = {0};
    const char *hosts = job->options.hostfile;
    mpirun_write_line(&line, &job->hosts, hosts ? hosts : "HOSTS", job->command);
    char *text = line.out_of_memory ? NULL : words_quoted(line.words);
    if (text)
        puts(text);
    for (int i = 0; !hosts && i < job->hosts.lines.count; i++)
        printf("# HOSTS has: %s\n", job->hosts.lines.words[i]);
    int status = text ? FNC_OK : out_of_memory();
    free(text);
    words_free(&line);
    return status;
}

int fnc_launch(char *const *command, const fnc_launch_options *options, int *exit_status) {
    if (!exit_status || (command && !*command))
        return fail(FNC_ERROR_ARGUMENT, "fnc_launch needs a program, and a place for its status");
    if (launcher_detect().size > 1 || launcher_detect().kind == LAUNCHER_OPEN_MPI)
        return fail(FNC_ERROR_ARGUMENT, "a launcher has started this process, so it cannot start "
                                        "ranks of its own. Leave out the mpirun or srun");
    launch job = {.command = command, .start = fnc_seconds()};
    TRY(read_options(&job.options, options));
    job.facts = (fnc_launch_facts){.itself = !command, .workers = job.options.workers};
    *exit_status = 0;
    word_array own = {0};
    int status = command ? FNC_OK : mpirun_own_command(&own);
    job.command = command ? command : own.words;
    if (status == FNC_OK)
        status = hosts_plan(&job.hosts, &job.options);
    if (status == FNC_OK)
        status = job.options.dry_run ? print_line(&job) : run(&job, exit_status);
    hosts_free(&job.hosts);
    words_free(&own);
    return status;
}
