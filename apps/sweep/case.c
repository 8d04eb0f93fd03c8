#include "case.h"

#include "apps/common/own_folder.h"
#include "child.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>

/* As a shell reports them. */
enum { EXIT_CANNOT_RUN = 126, EXIT_NOT_FOUND = 127 };
enum { OUT, ERR, STREAMS };

typedef struct case_path {
    char text[PATH_MAX + 32];
} case_path;

typedef struct attempt {
    const case_rules *rules;
    fnc_call *call;
    case_values given;
    running_notice notice;
    case_path folder, paths[STREAMS];
    capture streams[STREAMS];
    extraction_files files;
    outcome ending;
    bool abandoned;
} attempt;

static void name_path(case_path *path, const attempt *made, const char *ending) {
    snprintf(path->text, sizeof path->text, "%s/%" PRId64 "%s", made->rules->folder,
             made->given.index, ending);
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

static bool has_succeeded(const attempt *made) {
    return strcmp(made->ending.status, STATUS_OK) == 0;
}

static void run_and_read(attempt *made, child_launch launch) {
    const case_rules *rules = made->rules;
    outcome *ending = &made->ending;
    child_end end = child_run(&launch, made->call);
    made->abandoned = end.kind == CHILD_ABANDONED;
    describe(ending, end, launch.path);
    capture_finish_line(&made->streams[OUT]);
    if (made->streams[OUT].overflowed)
        snprintf(ending->remark, sizeof ending->remark,
                 "results.csv leaves out lines over %d bytes, and outputs after the first %d",
                 CAPTURE_LONGEST_LINE, CAPTURE_MOST_OUTPUTS);
    if (!made->abandoned)
        extractions_apply(&rules->wanted, &made->files, &made->streams[OUT], ending);
}

/* Fails where the fault is not the program's. */
static int run_program(attempt *made, char **arguments) {
    const case_rules *rules = made->rules;
    const program *swept = &rules->swept;
    char found[PATH_MAX], *typed = arguments[0];
    child_launch launch = {.path = swept->path[0] ? swept->path : found,
                           .arguments = arguments,
                           .environment = rules->environment,
                           .folder = swept->in_own_folders ? made->folder.text : NULL,
                           .timeout = isnan(rules->timeout) ? INFINITY : rules->timeout,
                           .notice = &made->notice,
                           .streams = made->streams};
    if (launch.path == found)
        FNC_TRY(program_locate(swept, typed, found));
    FNC_TRY(extraction_files_find(&made->files, &rules->wanted, &rules->plan, made->given,
                                  made->folder.text));
    if (launch.folder)
        FNC_TRY(deck_lay_out(&swept->files, &rules->plan, made->given, launch.folder));
    /* A program may look for its own files beside argv[0], from whichever folder. */
    if (launch.folder && strchr(typed, '/'))
        arguments[0] = (char *)launch.path;
    run_and_read(made, launch);
    arguments[0] = typed;
    return 0;
}

static void find_last_words(capture *stream, char *words, size_t room) {
    enum { TAIL = 1024 };
    FILE *file = capture_reopen(stream);
    if (!file)
        return;
    if (fseek(file, -TAIL, SEEK_END))
        rewind(file);
    for (char line[TAIL + 1]; fgets(line, sizeof line, file);) {
        for (char *byte = line; *byte; byte++)
            *byte = (unsigned char)*byte < ' ' ? ' ' : *byte;
        if (*text_trim(line))
            snprintf(words, room, "%s", text_trim(line));
    }
    fclose(file);
}

/* A case with anything to explain keeps its own files. */
static int tidy_up(attempt *made) {
    bool is_clean = has_succeeded(made) && !made->ending.remark[0];
    int status = 0;
    for (int i = 0; i < STREAMS; i++) {
        if (!is_clean)
            capture_release(&made->streams[i]);
        status |= capture_end(&made->streams[i]);
    }
    if (!status && is_clean && made->rules->removes_folders &&
        own_folder_remove_inner(made->folder.text))
        snprintf(made->ending.remark, sizeof made->ending.remark, "%s", fnc_error_message());
    return status;
}

static void make_attempt(attempt *made, receipt *head) {
    const case_rules *rules = made->rules;
    outcome *ending = &made->ending;
    *ending = (outcome){.seconds = NAN, .outputs = json_object()};
    name_path(&made->folder, made, "");
    for (int i = 0; i < STREAMS; i++) {
        name_path(&made->paths[i], made, i == OUT ? ".out" : ".err");
        capture_begin(&made->streams[i], made->paths[i].text, i == OUT ? ending->outputs : NULL,
                      rules->packs_outputs);
    }
    char **arguments = program_arguments(&rules->swept, &rules->plan, made->given);
    int status =
        arguments && ending->outputs ? run_program(made, arguments) : fnc_fail("out of memory");
    program_free_arguments(arguments);
    extraction_files_free(&made->files);
    if (!has_succeeded(made))
        find_last_words(&made->streams[ERR], head->last_words, sizeof head->last_words);
    if (tidy_up(made) || status) {
        snprintf(ending->status, sizeof ending->status, STATUS_ERROR);
        snprintf(ending->remark, sizeof ending->remark, "%s", fnc_error_message());
    }
}

static int send_receipt(const attempt *made, receipt *head) {
    char *text = outcome_to_text(&made->ending);
    size_t size = text ? strlen(text) + 1 : 0;
    for (int i = 0; i < STREAMS; i++)
        size += head->held_sizes[i] = (int64_t)made->streams[i].held_size;
    char *next = text ? fnc_call_output(made->call, sizeof *head + size) : NULL;
    if (next) {
        next = mempcpy(next, head, sizeof *head);
        for (int i = 0; i < STREAMS; i++)
            next = mempcpy(next, made->streams[i].held, made->streams[i].held_size);
        memcpy(next, text, strlen(text) + 1);
    }
    free(text);
    return next ? 0 : fnc_fail("out of memory");
}

/* Adds `added` failures, 0 or 1, and returns whether there have been too many. */
static bool tally_failures(const case_rules *rules, int64_t added) {
    return rules->max_failures != OPTION_UNSET &&
           notices_add_failures(rules->folder, added) >= rules->max_failures;
}

int case_attempt(void *user, fnc_call *call) {
    const case_rules *rules = user;
    const ticket *order = fnc_call_input(call, NULL);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    receipt head = {.rank = rules->rank,
                    .slot = fnc_call_slot(call),
                    .started = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec};
    attempt made = {
        .rules = rules,
        .call = call,
        .given = {order->index, head.slot, order->values},
        .notice = {rules->folder, rules->host, head.rank, head.slot, order->index, head.started},
        .ending = {STATUS_SKIPPED, .seconds = NAN}};
    if (order->is_first && tally_failures(rules, 0))
        return send_receipt(&made, &head);
    make_attempt(&made, &head);
    /* The signal that ends a batch job reaches the program too, which has then not failed. */
    bool has_failed = !has_succeeded(&made);
    bool is_void = made.abandoned || (has_failed && fnc_call_progress(call, 0) != FNC_OK);
    if (has_failed && !is_void && order->is_last)
        tally_failures(rules, 1);
    int status = is_void ? FNC_STOPPED : send_receipt(&made, &head);
    json_decref(made.ending.outputs);
    return status;
}
