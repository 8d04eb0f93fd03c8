/* The frame around every subcommand. A subcommand fills in a command_spec and adds it to the list
 * in apps/main.c; apps/parabola/command.c is the shortest example. */
#ifndef APPS_COMMON_RUN_H
#define APPS_COMMON_RUN_H

#include "heartbeat.h"
#include "options.h"
#include "results.h"
#include "resume.h"
#include "simd/kernel.h"

#include <funcentric.h>
#include <stdio.h>

enum { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_USAGE = 2, EXIT_STOPPED = 75 };

typedef struct run_context {
    fnc_runtime *runtime;
    simd_kernel kernel; /* the same on all ranks */

    /* The options of every run. */
    const char *out;
    int64_t seed, workers;
    bool workers_by_hand, quiet, overwrite, cpu_only, no_pictures;
    run_checkpoint checkpoint;

    fnc_progress_fn *progress; /* NULL on other ranks than 0; its `user` is the run */
    char progress_label[64];
    heartbeat beat;
    int64_t useful_cores; /* on rank 0, after the prepare step */
    const struct command_spec *command;
    bool repeating;            /* an earlier pass has said all that comes before the computing */
    bool idle_cores_are_known; /* to the user */
    double compute_seconds;    /* what the compute step took */

    /* On rank 0 only. */
    results_folder *results; /* results_path says where to write a file */
    json_t *summary;         /* the command's own entries in summary.json */
    FILE *closing;           /* lines for standard output, shown once the files are in place */
    char shortfall[128];     /* if set, the results are published and the run then fails with it */
} run_context;

/* Returns 0, or fails by fnc_fail or with a library call's status. After each step the frame gives
 * all ranks the same status, so a step may fail on one rank alone. */
typedef int run_step_fn(run_context *run, void *state);

typedef struct command_spec {
    const char *name;
    const char *usage;   /* what follows the name, before "[OPTION]..."; may be NULL */
    const char *purpose; /* one line */
    /* The offsets refer to the state: `state_size` zeroed bytes, which each step receives. */
    const option_spec *options;
    size_t state_size;
    /* Every file it may write, ending with NULL. With no list there is no --out folder. */
    const char *const *files;
    /* A folder in --out that any rank may write to while computing; may be NULL. */
    const char *subfolder;
    /* Whether, with these options, --out is to be left alone; may be NULL. */
    bool (*writes_nothing)(const void *state);
    /* With these the command has --resume, and its compute step must use run->checkpoint. */
    const resume_rules *resuming;
    /* On rank 0, after the prepare step: the most cores that the problem can keep busy. With this
     * the command starts the ranks that it needs. */
    int64_t (*useful_cores)(const void *state);
    const char *to_use_more_cores; /* such as "more --chains"; may be NULL */
    bool isolated;                 /* its calls run in helper processes */
    /* For `funcentric status`: prints what the command's own files in `out` say; may be NULL. */
    int (*print_status)(const char *out, bool is_running);
    int (*print_rows)(const char *out);
    /* For a command that needs no runtime: takes the place of all the steps and shared options. */
    int (*main)(char *const *words);

    /* The steps, in order. Any may be NULL. */
    run_step_fn *prepare; /* all ranks: settle the options, read input; failure is bad input */
    run_step_fn *compute; /* all ranks: call the library */
    run_step_fn *report;  /* rank 0: write files, the summary and the closing lines */
    void (*release)(void *state); /* all ranks, however far the steps came */
} command_spec;

/* Runs a command on the words after its name, and returns the exit status. */
int run_command(const command_spec *command, char *const *words);

/* For a bad command line: prints fnc_error_message() once. The name may be "". */
int run_refuse(const char *command_name);

/* A line on standard output, from rank 0 only, unless --quiet. */
void run_note(run_context *run, const char *format, ...) FNC_PRINTF(2, 3);

/* A line on standard error, from rank 0 only. */
void run_warn(run_context *run, const char *format, ...) FNC_PRINTF(2, 3);

/* "s" unless `count` is 1. */
const char *plural(int64_t count);

#endif
