#include "cores.h"

#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>

/* A pipe has been used up, and a descriptor's name would mean another file to a rank. */
static const char *input_for_one_reading(const command_spec *command, const void *state) {
    for (const option_spec *option = command->options; option && option->name; option++) {
        const char *path = option->type == &option_input
                               ? *(const char *const *)((const char *)state + option->offset)
                               : NULL;
        struct stat file;
        if (path && (stat(path, &file) || !S_ISREG(file.st_mode) || !strncmp(path, "/dev/fd/", 8) ||
                     !strncmp(path, "/proc/self/", 11) || !strcmp(path, "/dev/stdin")))
            return path;
    }
    return NULL;
}

bool cores_need_ranks(run_context *run, const void *state, fnc_launch_options *launch) {
    const command_spec *command = run->command;
    if (!command->useful_cores || !run->results || run->repeating || fnc_launched_rank() >= 0)
        return false;
    *launch = (fnc_launch_options){
        .size = sizeof *launch,
        .mode = command->isolated ? FNC_LAUNCH_PER_HOST : FNC_LAUNCH_FOR_THREADS,
        .most_cores = run->useful_cores,
        .workers = run->workers_by_hand ? fnc_total_helpers(run->runtime) : 0,
        .no_input = 1};
    if (!fnc_launch_is_needed(launch))
        return false;
    const char *used_up = input_for_one_reading(command, state);
    if (used_up)
        run_warn(run, "going on with fewer cores, because more ranks could not read %s again",
                 used_up);
    /* A request to stop is for this process to heed. */
    bool stopping = fnc_withdraw_stop();
    if (stopping)
        fnc_request_stop();
    return !used_up && !stopping;
}

void cores_explain_idle(run_context *run, double seconds) {
    const double long_enough_to_matter = 5;
    const char *advice = fnc_launch_advice(run->runtime), *remedy = run->command->to_use_more_cores;
    int64_t cores = fnc_total_cores(run->runtime), used = fnc_used_cores(run->runtime);
    /* An open sweep does not know how many inputs will come. */
    if (run->command->isolated && run->useful_cores < used)
        used = run->useful_cores;
    int64_t workers =
        (run->command->isolated ? fnc_total_helpers : fnc_total_workers)(run->runtime);
    bool is_too_small = remedy && used < cores && (used < workers || !run->workers_by_hand) &&
                        seconds > long_enough_to_matter;
    if (run->quiet || run->idle_cores_are_known || !(advice || is_too_small))
        return;
    run->idle_cores_are_known = true;
    fnc_clear_progress();
    if (advice)
        fprintf(stderr, "funcentric: %s funcentric %s ...\n", advice, run->command->name);
    else
        fprintf(stderr,
                "funcentric: this problem has work for only %" PRId64 " of the %" PRId64
                " cores. It would take %s to use the rest.\n",
                used, cores, remedy);
}

int cores_show_progress(void *user, const fnc_progress *progress) {
    run_context *run = user;
    cores_explain_idle(run, progress->seconds);
    heartbeat_note(&run->beat, progress);
    return run->quiet ? 0 : fnc_show_progress(run->progress_label, progress);
}
