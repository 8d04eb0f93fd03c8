#include "case.h"

#include "child.h"
#include "outcome.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* As a shell reports them. */
enum { EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127 };

typedef struct case_path {
    char text[PATH_MAX + NAME_MAX + 32];
} case_path;

static void name_path(case_path *path, const case_rules *rules, int64_t index, const char *joint,
                      const char *ending) {
    snprintf(path->text, sizeof path->text, "%s/%" PRId64 "%s%s", rules->folder, index, joint,
             ending);
}

/* The ranks count failures together in a file that grows by a byte for each. */
static void name_tally(case_path *path, const case_rules *rules) {
    snprintf(path->text, sizeof path->text, "%s/.failures", rules->folder);
}

void case_forget_failures(const case_rules *rules) {
    case_path tally;
    name_tally(&tally, rules);
    unlink(tally.text);
}

/* Adds `added` failures, 0 or 1, and returns whether there have been too many. */
static bool tally_failures(const case_rules *rules, size_t added) {
    if (rules->max_failures == OPTION_UNSET)
        return false;
    case_path tally;
    name_tally(&tally, rules);
    int file = open(tally.text, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0)
        return false;
    bool too_many = write(file, "x", added) >= 0 && lseek(file, 0, SEEK_END) >= rules->max_failures;
    close(file);
    return too_many;
}

static int write_template(const case_rules *rules, const template_file *form, int64_t index) {
    size_t size;
    char *filled = pattern_fill(form->source, &rules->plan, index, &size);
    if (!filled)
        return FNC_ERROR_MEMORY;
    case_path path;
    name_path(&path, rules, index, "/", form->name);
    int file = open(path.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, form->mode);
    FILE *stream = file < 0 ? NULL : fdopen(file, "w");
    bool whole = stream && fwrite(filled, 1, size, stream) == size;
    whole = stream && fclose(stream) == 0 && whole;
    int status = whole ? 0 : fnc_fail("cannot write %s: %s", path.text, strerror(errno));
    free(filled);
    return status;
}

static int fill_folder(const case_rules *rules, int64_t index, const char *folder) {
    if (mkdir(folder, 0777) && errno != EEXIST)
        return fnc_fail("cannot make %s: %s", folder, strerror(errno));
    int status = 0;
    for (size_t i = 0; i < rules->swept.template_count && !status; i++)
        status = write_template(rules, &rules->swept.templates[i], index);
    return status;
}

static void describe(outcome *ending, child_end end, const char *path) {
    char *status = ending->status;
    const size_t size = sizeof ending->status;
    ending->seconds = end.seconds;
    if (end.kind == CHILD_NOT_STARTED) {
        snprintf(status, size, "exit %d", end.error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
        bool script = end.error == ENOENT || end.error == ENOEXEC;
        snprintf(ending->remark, sizeof ending->remark, "cannot run %.300s: %s%s", path,
                 strerror(end.error), script ? "; if it is a script, check its #! line" : "");
    } else if (end.kind != CHILD_ENDED) {
        snprintf(status, size, "timeout");
    } else if (WIFSIGNALED(end.wait_status)) {
        snprintf(status, size, "signal %d", WTERMSIG(end.wait_status));
    } else if (WEXITSTATUS(end.wait_status)) {
        snprintf(status, size, "exit %d", WEXITSTATUS(end.wait_status));
    } else {
        snprintf(status, size, STATUS_OK);
    }
}

static int run_and_capture(const case_rules *rules, int64_t index, child_launch launch,
                           fnc_call *call, outcome *ending, bool *abandoned) {
    case_path out, err;
    name_path(&out, rules, index, ".", "out");
    name_path(&err, rules, index, ".", "err");
    capture streams[2];
    capture_begin(&streams[0], out.text, ending->outputs);
    capture_begin(&streams[1], err.text, NULL);
    launch.streams = streams;
    child_end end = child_run(&launch, call);
    *abandoned = end.kind == CHILD_ABANDONED;
    describe(ending, end, launch.path);
    int status = capture_end(&streams[0]);
    if (streams[0].overflowed)
        snprintf(ending->remark, sizeof ending->remark,
                 "results.csv leaves out lines over %d bytes, and outputs after the first %d",
                 CAPTURE_LONGEST_LINE, CAPTURE_MOST_OUTPUTS);
    return capture_end(&streams[1]) || status;
}

/* Fails where the fault is not the program's. */
static int attempt(const case_rules *rules, int64_t index, fnc_call *call, outcome *ending,
                   bool *abandoned) {
    const program *swept = &rules->swept;
    char found[PATH_MAX], **arguments = program_arguments(swept, &rules->plan, index);
    child_launch launch = {.path = swept->path[0] ? swept->path : found,
                           .arguments = arguments,
                           .environment = rules->environment,
                           .timeout = isnan(rules->timeout) ? INFINITY : rules->timeout};
    int status = arguments && ending->outputs ? 0 : INPUT_FAIL("out of memory");
    if (!status && launch.path == found)
        status = program_locate(swept, arguments[0], found);
    case_path folder;
    if (!status && swept->template_count) {
        name_path(&folder, rules, index, "", "");
        launch.folder = folder.text;
        status = fill_folder(rules, index, folder.text);
    }
    if (!status) {
        /* A program may look for its own files beside argv[0], from whichever folder. */
        char *typed = arguments[0];
        if (launch.folder && strchr(typed, '/'))
            arguments[0] = (char *)launch.path;
        status = run_and_capture(rules, index, launch, call, ending, abandoned);
        arguments[0] = typed;
    }
    program_free_arguments(arguments);
    return status;
}

char *case_run(const case_rules *rules, fnc_call *call) {
    int64_t index = fnc_call_index(call);
    outcome ending = {STATUS_SKIPPED, .seconds = NAN};
    if (tally_failures(rules, 0))
        return outcome_to_text(&ending);
    bool failed = true, abandoned = false;
    for (int64_t tries = 0; tries <= rules->retries && failed && !abandoned; tries++) {
        json_decref(ending.outputs);
        ending = (outcome){.seconds = NAN, .outputs = json_object()};
        if (attempt(rules, index, call, &ending, &abandoned)) {
            snprintf(ending.status, sizeof ending.status, STATUS_ERROR);
            snprintf(ending.remark, sizeof ending.remark, "%s", fnc_error_message());
        }
        failed = strcmp(ending.status, STATUS_OK) != 0;
    }
    if (failed && !abandoned)
        tally_failures(rules, 1);
    char *text = abandoned ? NULL : outcome_to_text(&ending);
    json_decref(ending.outputs);
    return text;
}
