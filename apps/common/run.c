#include "run.h"

#include "cores.h"
#include "help.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define OPENCL_DRIVERS "OCL_ICD_VENDORS"
#define FIELD(name) offsetof(run_context, name)

static const option_spec shared_options[] = {
    {"out", "DIR", &option_text, FIELD(out), .help = "folder for results (default COMMAND.out)"},
    {"seed", "N", &option_integer, FIELD(seed), .help = "seed of the random numbers",
     .fallback = "1", .most = INFINITY},
    {"workers", "N", &option_integer, FIELD(workers),
     .help =
         "CPU workers on this machine, or under mpirun on each rank (default one for each core)",
     .least = 1, .most = INFINITY},
    {"cpu-only", NULL, &option_flag, FIELD(cpu_only), .help = "use no OpenCL devices"},
    {"quiet", NULL, &option_flag, FIELD(quiet), .help = "print only results, warnings and errors"},
    {"no-pictures", NULL, &option_flag, FIELD(no_pictures),
     .help = "write no gnuplot scripts, pictures or report.html"},
    {"overwrite", NULL, &option_flag, FIELD(overwrite), .help = "replace earlier results in DIR"},
    {0},
};

typedef struct run_frame {
    run_context run;
    const command_spec *command;
    void *state;
    option_group options[4];
    bool resumable;
    fnc_launch_options launch; /* its size is set if the command is to run again as ranks */
    double started;
    int64_t tasks_cpu, tasks_opencl;
    char default_out[64];
    char *closing_text;
    size_t closing_size;
} run_frame;

const char *plural(int64_t count) {
    return count == 1 ? "" : "s";
}

static bool speaks(const run_context *run) {
    return run->runtime ? fnc_rank(run->runtime) == 0 : fnc_launched_rank() <= 0;
}

static void print_line(run_context *run, FILE *stream, const char *prefix, const char *format,
                       va_list arguments) {
    if (!speaks(run) || run->repeating)
        return;
    fnc_clear_progress();
    fputs(prefix, stream);
    vfprintf(stream, format, arguments);
    fputc('\n', stream);
    fflush(stream);
}

void run_note(run_context *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!run->quiet)
        print_line(run, stdout, "", format, arguments);
    va_end(arguments);
}

void run_warn(run_context *run, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_line(run, stderr, "funcentric: warning: ", format, arguments);
    va_end(arguments);
}

int run_refuse(const char *command_name) {
    if (fnc_launched_rank() <= 0)
        fprintf(stderr, "funcentric: %s\nTry 'funcentric %s%s--help'.\n", fnc_error_message(),
                command_name, *command_name ? " " : "");
    /* mpirun ends every rank once one has failed, so the others wait here for rank 0 to speak. */
    fnc_runtime *runtime = NULL;
    if (fnc_launched_rank() >= 0 && fnc_start(&runtime, NULL) == FNC_OK)
        fnc_stop(&runtime);
    return EXIT_USAGE;
}

static int start_runtime(run_context *run) {
    fnc_runtime_options options = {.size = sizeof options,
                                   .workers = run->workers == OPTION_UNSET ? 0 : run->workers,
                                   .max_seconds = fmax(run->checkpoint.max_time, 0),
                                   .cpu_only = run->cpu_only};
    /* StarPU loads every OpenCL driver even if it uses none, which costs as much as 100 short
     * cases. */
    bool hides_drivers = run->command->isolated && !getenv(OPENCL_DRIVERS);
    if (hides_drivers)
        setenv(OPENCL_DRIVERS, "/dev/null", 1);
    int status = fnc_start(&run->runtime, &options);
    if (hides_drivers)
        unsetenv(OPENCL_DRIVERS);
    if (status)
        return status;
    run->workers_by_hand = options.workers || getenv("STARPU_NCPU") || getenv("STARPU_NCPUS") ||
                           getenv("STARPU_RESERVE_NCPU");
    run->workers = run->command->isolated
                       ? fnc_total_helpers(run->runtime) / fnc_ranks(run->runtime)
                       : fnc_rank_workers(run->runtime, 0);
    run->progress = speaks(run) ? cores_show_progress : NULL;
    snprintf(run->progress_label, sizeof run->progress_label, "%s", run->command->name);
    return 0;
}

/* Kernels round differently, so hosts that differ all use the one that runs everywhere. */
static int choose_kernel(run_context *run) {
    FNC_TRY(fnc_agree(run->runtime, simd_kernel_choose(&run->kernel)));
    int64_t lacks_avx2 = run->kernel == SIMD_PORTABLE;
    FNC_TRY(fnc_all_reduce_integers(run->runtime, FNC_MAX, &lacks_avx2, 1, 1, &lacks_avx2));
    if (lacks_avx2)
        run->kernel = SIMD_PORTABLE;
    return 0;
}

static int check_inputs_are_spared(const run_frame *frame) {
    for (const option_spec *option = frame->command->options; option && option->name; option++) {
        if (option->type != &option_input)
            continue;
        const char *input = *(const char **)((char *)frame->state + option->offset);
        if (input && results_check_spares(frame->run.results, input))
            return FNC_ERROR_ARGUMENT;
    }
    return 0;
}

static bool writes_files(const run_frame *frame) {
    const command_spec *command = frame->command;
    return command->files && !(command->writes_nothing && command->writes_nothing(frame->state));
}

static int open_outputs(run_frame *frame) {
    run_context *run = &frame->run;
    run->summary = json_object();
    run->closing = open_memstream(&frame->closing_text, &frame->closing_size);
    if (!run->summary || !run->closing)
        return fnc_fail("out of memory");
    const command_spec *command = frame->command;
    if (!writes_files(frame))
        return 0;
    if (results_open(&run->results, run->out, command->files) ||
        (frame->resumable && resume_find(run, command->name)))
        return FNC_ERROR_ARGUMENT;
    bool replaces = run->overwrite || run->checkpoint.resumed;
    if (results_check_vacant(run->results, replaces) ||
        (command->subfolder && results_claim_subfolder(run->results, command->subfolder, replaces)))
        return FNC_ERROR_ARGUMENT;
    return check_inputs_are_spared(frame);
}

static int take_step(run_frame *frame, run_step_fn *step) {
    return step ? step(&frame->run, frame->state) : 0;
}

static int compute(run_frame *frame) {
    run_context *run = &frame->run;
    if (run->results)
        heartbeat_begin(&run->beat, run->out, frame->command->name);
    double started = fnc_seconds();
    int status = take_step(frame, frame->command->compute);
    run->compute_seconds = fnc_seconds() - started;
    fnc_clear_progress();
    if (!status && run->results)
        cores_explain_idle(run, run->compute_seconds);
    return status;
}

static int publish(run_frame *frame) {
    run_context *run = &frame->run;
    int64_t workers =
        (frame->command->isolated ? fnc_total_helpers : fnc_total_workers)(run->runtime);
    // clang-format off
    json_t *summary = json_pack("{ss ss so sI sI sI ss ss sI sI sb sf sf}",
        "version", fnc_version(),
        "command", frame->command->name,
        "options", options_to_json(frame->options),
        "seed", (json_int_t)run->seed,
        "ranks", (json_int_t)fnc_ranks(run->runtime),
        "workers", (json_int_t)workers,
        "scheduler", fnc_scheduler(run->runtime),
        "kernel", simd_kernel_name(run->kernel),
        "tasks_cpu", (json_int_t)frame->tasks_cpu,
        "tasks_opencl", (json_int_t)frame->tasks_opencl,
        "resumed", run->checkpoint.resumed,
        "seconds", fnc_seconds() - frame->started,
        "compute_seconds", run->compute_seconds);
    // clang-format on
    int status = json_object_update(summary, run->summary) ? fnc_fail("out of memory")
                                                           : results_publish(run->results, summary);
    json_decref(summary);
    if (!status)
        heartbeat_end(&run->beat, NULL);
    if (!status && resume_finish(&run->checkpoint))
        run_warn(run, "%s", fnc_error_message());
    if (frame->tasks_opencl > 0)
        fprintf(run->closing,
                "Devices ran %lld task%s, so results may differ from those with --cpu-only.\n",
                (long long)frame->tasks_opencl, plural(frame->tasks_opencl));
    fprintf(run->closing, "Results are in %s (%.2f s on %lld worker%s).\n", run->out,
            fnc_seconds() - frame->started, (long long)workers, plural(workers));
    return status;
}

static int report(run_frame *frame) {
    int status = take_step(frame, frame->command->report);
    if (!status && frame->run.results)
        status = publish(frame);
    if (status)
        return status;
    bool lost =
        fflush(frame->run.closing) || fputs(frame->closing_text, stdout) == EOF || fflush(stdout);
    if (lost && errno != EPIPE)
        return fnc_fail("cannot write to standard output: %s", strerror(errno));
    return frame->run.shortfall[0] ? fnc_fail("%s", frame->run.shortfall) : 0;
}

/* Rank 0. Nothing in --out is touched before this, when the input is known to be good. */
static int clear_the_way(run_frame *frame) {
    run_context *run = &frame->run;
    const command_spec *command = frame->command;
    const resume_rules *rules = command->resuming;
    int status = 0;
    if (frame->resumable)
        status = resume_settle(run, command->name, rules, frame->options,
                               rules->hash_input ? rules->hash_input(frame->state) : 0);
    if (!status && command->subfolder && !run->checkpoint.resumed)
        status = results_renew_subfolder(run->results);
    return status;
}

static int get_ready(run_frame *frame) {
    run_context *run = &frame->run;
    FNC_TRY(start_runtime(run));
    FNC_TRY(choose_kernel(run));
    FNC_TRY(fnc_agree(run->runtime, speaks(run) ? open_outputs(frame) : 0));
    if (frame->resumable)
        FNC_TRY(resume_recall(run, frame->command->resuming, frame->options));
    if (fnc_agree(run->runtime, take_step(frame, frame->command->prepare)))
        return FNC_ERROR_ARGUMENT;
    if (run->results && frame->command->useful_cores)
        run->useful_cores = frame->command->useful_cores(frame->state);
    if (cores_need_ranks(run, frame->state, &frame->launch))
        return 0;
    frame->launch.size = 0;
    run->repeating = false;
    FNC_TRY(fnc_agree(run->runtime, run->results ? clear_the_way(frame) : 0));
    return frame->resumable ? resume_begin(run) : 0;
}

static int explain_ending(run_context *run, int status) {
    const run_checkpoint *saving = &run->checkpoint;
    bool leaves_work = saving->folder && (saving->resumed || !saving->nothing_saved);
    heartbeat_end(&run->beat, leaves_work ? fnc_error_message() : NULL);
    if (speaks(run))
        fprintf(stderr, "funcentric: %s\n", fnc_error_message());
    if (status == FNC_STOPPED && speaks(run))
        fprintf(stderr, "funcentric: to go on, run the same command with --resume\n");
    if (status == FNC_STOPPED)
        return EXIT_STOPPED;
    if (run->results)
        resume_abandon(&run->checkpoint);
    return status == FNC_ERROR_ARGUMENT || status == FNC_ERROR_CHECKPOINT ? EXIT_USAGE
                                                                          : EXIT_FAILED;
}

static void do_nothing(int number) {
    (void)number;
}

/* These signals become write errors, so that `funcentric ... | head` loses no results. */
static void outlive_failed_writes(void) {
    struct sigaction action = {.sa_handler = do_nothing, .sa_flags = SA_RESTART};
    sigaction(SIGPIPE, &action, NULL);
    sigaction(SIGXFSZ, &action, NULL);
}

static int take_steps(run_frame *frame) {
    run_context *run = &frame->run;
    outlive_failed_writes();
    if (frame->resumable && !run->checkpoint.off)
        fnc_stop_on_signals();
    int status = get_ready(frame);
    if (frame->launch.size)
        return EXIT_DONE;
    if (!status)
        status = fnc_agree(run->runtime, compute(frame));
    if (!status)
        status = fnc_count_tasks(run->runtime, &frame->tasks_cpu, &frame->tasks_opencl);
    if (!status)
        status = fnc_agree(run->runtime, speaks(run) ? report(frame) : 0);
    return status ? explain_ending(run, status) : EXIT_DONE;
}

static void release(run_frame *frame) {
    run_context *run = &frame->run;
    if (frame->command->release)
        frame->command->release(frame->state);
    free(frame->state);
    resume_free(&run->checkpoint);
    results_close(&run->results);
    json_decref(run->summary);
    if (run->closing)
        fclose(run->closing);
    free(frame->closing_text);
    fnc_stop(&run->runtime);
}

/* Sets the size of *launch if the computing is still to be done, by ranks. */
static int run_here(const command_spec *command, char *const *words, bool repeating,
                    fnc_launch_options *launch) {
    run_frame frame = {.run = {.command = command, .repeating = repeating},
                       .command = command,
                       .state = calloc(1, command->state_size + 1),
                       .started = fnc_seconds() - fnc_launched_as()->seconds};
    if (!frame.state) {
        perror("funcentric");
        return EXIT_FAILED;
    }
    frame.options[0] = (option_group){shared_options, &frame.run};
    frame.options[1] = (option_group){command->options, frame.state};
    if (command->resuming)
        frame.options[2] = (option_group){resume_options, &frame.run.checkpoint};
    int bad_usage = options_parse(frame.options, words) ||
                    (command->resuming &&
                     resume_check_options(&frame.run.checkpoint, command->resuming, frame.options));
    frame.resumable = command->resuming && writes_files(&frame);
    snprintf(frame.default_out, sizeof frame.default_out, "%s.out", command->name);
    if (!frame.run.out)
        frame.run.out = frame.default_out;
    snprintf(frame.run.checkpoint.path, sizeof frame.run.checkpoint.path, "%s/" CHECKPOINT_FOLDER,
             frame.run.out);

    int exit_status = bad_usage ? run_refuse(command->name) : take_steps(&frame);
    *launch = frame.launch;
    release(&frame);
    return exit_status;
}

int run_command(const command_spec *command, char *const *words) {
    if (options_ask_for_help(command->main ? (char *[]){*words, NULL} : words)) {
        if (fnc_launched_rank() <= 0)
            help_print(command, shared_options);
        return EXIT_DONE;
    }
    if (command->main)
        return command->main(words);
    fnc_launch_options launch = {0};
    int exit_status = run_here(command, words, fnc_launched_as()->itself, &launch);
    if (launch.size == 0 || fnc_launch(NULL, &launch, &exit_status) == FNC_OK)
        return exit_status;
    fprintf(stderr, "funcentric: warning: going on with fewer cores, because %s\n",
            fnc_error_message());
    return run_here(command, words, true, &launch);
}
