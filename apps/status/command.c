/* funcentric status: what a run has done, read from its folder with no lock and no runtime. */
#include "apps/commands.h"
#include "apps/common/duration.h"

#include <errno.h>
#include <math.h>
#include <signal.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* A run on another host that has not written for this long may be dead. */
enum { SILENT_SECONDS = 120 };

typedef struct status_request {
    const char *folder;
    bool csv;
} status_request;

typedef struct run_traces {
    json_t *beat, *record, *summary;
} run_traces;

static const option_spec options[] = {
    {"folder", "DIR", &option_text, offsetof(status_request, folder), .operand = true,
     .help = "the --out folder of a running, stopped or finished run"},
    {"csv", NULL, &option_flag, offsetof(status_request, csv),
     .help = "print the rows of a sweep's finished cases, and nothing else"},
    {0},
};

static json_t *load(const char *folder, const char *name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return json_load_file(path, 0, NULL);
}

static const char *text_of(const json_t *object, const char *key) {
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

static double number_of(const json_t *object, const char *key) {
    return json_number_value(json_object_get(object, key));
}

static bool is_known_dead(const json_t *beat) {
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    pid_t process = (pid_t)number_of(beat, "process");
    return strcmp(host, text_of(beat, "host")) == 0 && process > 0 && kill(process, 0) &&
           errno == ESRCH;
}

static void print_progress(const json_t *beat, bool is_running) {
    double done = number_of(beat, "done"), total = number_of(beat, "total");
    double seconds = number_of(beat, "seconds"), made = done - number_of(beat, "resumed");
    if (total <= 0)
        return;
    printf("%d%% done after %s", (int)(100 * fmin(done / total, 1)),
           duration_in_words(seconds).text);
    if (is_running && made > 0)
        printf(", about %s left", duration_in_words(seconds * (total - done) / made).text);
    printf(".\n");
}

/* Returns whether the run may still be going. */
static bool print_unfinished(const json_t *beat) {
    const char *reason = text_of(beat, "reason");
    double silence = difftime(time(NULL), (time_t)number_of(beat, "written"));
    bool is_running = beat && !*reason && !is_known_dead(beat);
    if (is_running)
        printf("is running on %s, as process %.0f.\n", text_of(beat, "host"),
               number_of(beat, "process"));
    else
        printf("has stopped: %s.\n", *reason ? reason : "it was killed, or failed");
    print_progress(beat, is_running);
    if (is_running && silence > SILENT_SECONDS)
        printf("It has shown no progress for %s, so it may have been killed.\n",
               duration_in_words(silence).text);
    if (!is_running)
        printf("To go on, run the same command with --resume.\n");
    return is_running;
}

/* In a summary the command's own results follow compute_seconds. */
static void print_finished(json_t *summary) {
    printf("has finished, after %s.\n", duration_in_words(number_of(summary, "seconds")).text);
    bool is_own = false;
    const char *name;
    json_t *value;
    json_object_foreach(summary, name, value) {
        if (is_own && json_is_number(value))
            printf("  %s: %.10g\n", name, json_number_value(value));
        is_own |= strcmp(name, "compute_seconds") == 0;
    }
}

static int describe(const status_request *request, const run_traces *found) {
    bool is_unfinished = found->beat || json_is_false(json_object_get(found->record, "finished"));
    const json_t *latest = found->beat     ? found->beat
                           : is_unfinished ? found->record
                                           : found->summary;
    const command_spec *command = command_named(text_of(latest, "command"));
    if (!command)
        return fnc_fail("%s holds no run of funcentric; name a run's --out folder",
                        request->folder);
    if (request->csv)
        return command->print_rows ? command->print_rows(request->folder)
                                   : fnc_fail("--csv is for a sweep, and %s holds a run of %s",
                                              request->folder, command->name);
    printf("The %s run in %s ", command->name, request->folder);
    bool is_running = is_unfinished && print_unfinished(found->beat);
    if (!is_unfinished)
        print_finished(found->summary);
    return is_unfinished && command->print_status
               ? command->print_status(request->folder, is_running)
               : 0;
}

static int show_status(char *const *words) {
    status_request request;
    if (options_parse((option_group[]){{options, &request}, {0}}, words) ||
        (!request.folder && fnc_fail("name the run's folder: funcentric status DIR")))
        return run_refuse("status");
    if (fnc_launched_rank() > 0)
        return EXIT_DONE;
    run_traces found = {heartbeat_read(request.folder),
                        load(request.folder, CHECKPOINT_FOLDER "/run.json"),
                        load(request.folder, "summary.json")};
    int status = describe(&request, &found);
    json_decref(found.beat);
    json_decref(found.record);
    json_decref(found.summary);
    if (status)
        fprintf(stderr, "funcentric: %s\n", fnc_error_message());
    return status ? EXIT_USAGE : EXIT_DONE;
}

const command_spec status_command = {
    .name = "status",
    .usage = "[--csv] DIR",
    .purpose = "Say what a running, stopped or finished run has done",
    .options = options,
    .main = show_status,
};
