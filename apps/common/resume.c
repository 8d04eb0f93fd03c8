#include "resume.h"

#include "own_folder.h"
#include "problem_text.h"
#include "run.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define RECORD "run.json"
#define START_AGAIN "--overwrite starts again, and another --out keeps both"
#define REFUSE(...) (fnc_fail(__VA_ARGS__), FNC_ERROR_ARGUMENT)
#define FIELD(name) offsetof(run_checkpoint, name)

enum { RECORD_FORMAT = 1 };

const option_spec resume_options[] = {
    {"resume", NULL, &option_flag, FIELD(resume),
     .help = "go on with the run saved in DIR, or extend it; start it if there is none"},
    {"checkpoint-every", "SECONDS", &option_real, FIELD(every), .above_least = true,
     .most = INFINITY, .help = "time between saves (default 30, or 100 times what a save takes)"},
    {"max-time", "SECONDS", &option_real, FIELD(max_time), .above_least = true, .most = INFINITY,
     .help = "save and stop after this long, with status 75"},
    {"no-checkpoint", NULL, &option_flag, FIELD(off), .help = "save nothing along the way"},
    {0},
};

int resume_check_options(run_checkpoint *saving, const resume_rules *rules,
                         const option_group *groups) {
    const char *implying = NULL;
    for (const char *const *flag = rules->implied_by; flag && *flag; flag++)
        implying = *(const bool *)options_find(groups, *flag).field ? *flag : implying;
    saving->resume |= implying != NULL;
    const char *other = implying               ? implying
                        : saving->resume       ? "resume"
                        : saving->every > 0    ? "checkpoint-every"
                        : saving->max_time > 0 ? "max-time"
                                               : NULL;
    return saving->off && other ? REFUSE("give either --%s or --no-checkpoint, not both", other)
                                : 0;
}

typedef struct record_path {
    char text[PATH_MAX + sizeof RECORD ".new"];
} record_path;

static record_path path_in(const run_checkpoint *saving, const char *name) {
    record_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", saving->path, name);
    return path;
}

static bool is_finished(const json_t *record) {
    return json_is_true(json_object_get(record, "finished"));
}

static int check_record(const run_context *run, const char *command) {
    const run_checkpoint *saving = &run->checkpoint;
    const char *earlier;
    json_int_t format, least;
    json_t *problem;
    if (json_unpack(saving->record, "{sI ss so sI}", "format", &format, "command", &earlier,
                    "problem", &problem, "least_extent", &least) ||
        format != RECORD_FORMAT)
        return REFUSE("%s/" RECORD " cannot be read, or is from a later funcentric; " START_AGAIN,
                      saving->path);
    if (saving->resume && strcmp(earlier, command) != 0)
        return REFUSE("%s holds a run of %s; without --resume, " START_AGAIN, run->out, earlier);
    if (!saving->resume && !is_finished(saving->record))
        return REFUSE("%s holds an unfinished run of %s; --resume goes on with it, " START_AGAIN,
                      run->out, earlier);
    return 0;
}

/* Whether an earlier attempt of this same launch wrote the record. */
static bool is_of_this_launch(const json_t *record) {
    const char *id = json_string_value(json_object_get(record, "launch"));
    return fnc_launched_as()->restarts > 0 && id && strtoull(id, NULL, 16) == fnc_launched_as()->id;
}

int resume_find(run_context *run, const char *command) {
    run_checkpoint *saving = &run->checkpoint;
    if (!saving->off && own_folder_check(saving->path))
        return FNC_ERROR_ARGUMENT;
    record_path path = path_in(saving, RECORD);
    if (access(path.text, F_OK) && (errno == ENOENT || errno == ENOTDIR))
        return 0;
    saving->record = json_load_file(path.text, 0, NULL);
    saving->resume |= is_of_this_launch(saving->record);
    if (run->overwrite && !saving->resume)
        return 0;
    saving->resumed = saving->resume;
    return check_record(run, command);
}

/* Collective. Rank 0 passes allocated text, and every rank then has a copy to free. */
static int share_text(fnc_runtime *runtime, char **text) {
    size_t size = *text ? strlen(*text) + 1 : 0;
    int status = fnc_broadcast(runtime, &size, sizeof size);
    if (!status && !*text && size)
        *text = malloc(size);
    if (!status)
        status = fnc_agree(runtime, *text ? 0 : fnc_fail("out of memory"));
    return status ? status : fnc_broadcast(runtime, *text, size);
}

int resume_recall(run_context *run, const resume_rules *rules, const option_group *groups) {
    run_checkpoint *saving = &run->checkpoint;
    int status = fnc_broadcast(run->runtime, &saving->resumed, sizeof saving->resumed);
    if (status || !saving->resumed)
        return status;
    char *text = json_dumps(json_object_get(saving->record, "problem"), JSON_ENCODE_ANY);
    if (!(status = share_text(run->runtime, &text))) {
        json_t *earlier = json_loads(text, 0, NULL);
        char lent[512];
        problem_lend_options(earlier, groups, rules->kept, lent, sizeof lent);
        json_decref(earlier);
        run_note(run, "Resuming the %s run in %s%s%s.",
                 is_finished(saving->record) ? "finished" : "unfinished", run->out,
                 lent[0] ? ", with its" : "", lent);
    }
    free(text);
    return status;
}

static json_t *describe(const run_context *run, const resume_rules *rules,
                        const option_group *groups, uint64_t input_hash) {
    json_t *problem = json_object();
    problem_add_options(problem, groups, (const char *const[]){"seed", NULL});
    problem_add_options(problem, groups, rules->deciding);
    problem_add_options(problem, groups, rules->kept);
    for (const char *const *name = rules->deciding_if_given; name && *name; name++) {
        option_slot slot = options_find(groups, *name);
        json_t *value = slot.option->type->to_json(slot.field);
        if (!json_is_null(value) && !json_is_false(value))
            problem_add_options(problem, groups, (const char *const[]){*name, NULL});
        json_decref(value);
    }
    if (!rules->any_kernel)
        json_object_set_new(problem, "FUNCENTRIC_KERNEL",
                            json_string(simd_kernel_name(run->kernel)));
    if (rules->hash_input)
        json_object_set_new(problem, "the input's fingerprint",
                            json_sprintf("%016" PRIx64, input_hash));
    return problem;
}

/* The problem keeps the list that it began with, since the library's files name that one. */
static int let_list_grow(const run_context *run, const char *option, json_t *problem) {
    json_t *record = run->checkpoint.record;
    char key[64];
    snprintf(key, sizeof key, "--%s", option);
    json_t *first = json_object_get(json_object_get(record, "problem"), key);
    json_t *grown = json_object_get(record, "grown_list"), *wanted = json_object_get(problem, key);
    const char *before = json_string_value(grown ? grown : first), *now = json_string_value(wanted);
    if (!before || !now)
        return 0;
    size_t length = strlen(before);
    if (strncmp(before, now, length) != 0 || (now[length] != '\0' && now[length] != ','))
        return REFUSE(
            "%s holds a different problem: %s was %s and is now %s, and --resume can only "
            "add to its end. Without --resume, " START_AGAIN,
            run->out, key, before, now);
    if (now[length] != '\0')
        json_object_set(record, "grown_list", wanted);
    json_object_set(problem, key, first);
    return 0;
}

static int check_same_run(const run_context *run, const resume_rules *rules) {
    const run_checkpoint *saving = &run->checkpoint;
    char differences[640], *earlier = problem_lines(json_object_get(saving->record, "problem"));
    bool differs = fnc_problem_differences(earlier, saving->lines, differences, sizeof differences);
    free(earlier);
    if (differs)
        return REFUSE("%s holds a different problem: %s. Without --resume, " START_AGAIN, run->out,
                      differences);
    int64_t least = json_integer_value(json_object_get(saving->record, "least_extent"));
    if (saving->extent < least)
        return REFUSE("%s holds a run of %" PRId64 " %s, which --resume can extend but not cut to "
                      "%" PRId64,
                      run->out, least, rules->extent, saving->extent);
    return 0;
}

/* With the record gone first, a kill cannot leave half of a run to be resumed. */
static int discard(const run_checkpoint *saving) {
    record_path path = path_in(saving, RECORD);
    if (own_folder_check(saving->path) == 0)
        unlink(path.text);
    return (saving->off ? own_folder_remove : own_folder_renew)(saving->path);
}

static void set_least_extent(run_checkpoint *saving) {
    json_object_set_new(saving->record, "least_extent", json_integer(saving->extent));
}

int resume_settle(run_context *run, const char *command, const resume_rules *rules,
                  const option_group *groups, uint64_t input_hash) {
    run_checkpoint *saving = &run->checkpoint;
    if (rules->extent)
        saving->extent = *(const int64_t *)options_find(groups, rules->extent).field;
    json_t *problem = describe(run, rules, groups, input_hash);
    int status = saving->resumed && rules->growing_list
                     ? let_list_grow(run, rules->growing_list, problem)
                     : 0;
    saving->lines = problem_lines(problem);
    if (saving->is_compared)
        json_object_set(saving->record, "problem", problem);
    if (status == 0)
        status = saving->resumed ? check_same_run(run, rules) : discard(saving);
    if (!saving->resumed) {
        json_decref(saving->record);
        saving->record = json_pack("{si ss sO si}", "format", RECORD_FORMAT, "command", command,
                                   "problem", problem, "least_extent", 0);
    }
    if (rules->only_grows)
        set_least_extent(saving);
    json_decref(problem);
    return status || saving->record ? status : fnc_fail("out of memory");
}

static int write_record(run_checkpoint *saving, bool finished) {
    json_object_set_new(saving->record, "finished", json_boolean(finished));
    if (fnc_launched_as()->id)
        json_object_set_new(saving->record, "launch",
                            json_sprintf("%" PRIx64, fnc_launched_as()->id));
    record_path path = path_in(saving, RECORD), next = path_in(saving, RECORD ".new");
    FILE *file = fopen(next.text, "we");
    bool whole = file && !json_dumpf(saving->record, file, JSON_INDENT(2)) &&
                 fputc('\n', file) != EOF && !fflush(file) && !fsync(fileno(file));
    if (file && !fclose(file) && whole && !rename(next.text, path.text) &&
        own_folder_sync(saving->path))
        return 0;
    int status = fnc_fail("cannot write the checkpoint in %s: %s", saving->path, strerror(errno));
    unlink(next.text);
    return status;
}

int resume_begin(run_context *run) {
    run_checkpoint *saving = &run->checkpoint;
    saving->options = (fnc_checkpoint_options){.size = sizeof saving->options};
    if (saving->off)
        return 0;
    int status = fnc_agree(run->runtime, run->results ? write_record(saving, false) : 0);
    saving->nothing_saved = status != 0;
    if (!status)
        status = share_text(run->runtime, &saving->lines);
    saving->folder = saving->path;
    saving->options.problem = saving->lines;
    saving->options.every = saving->every > 0 ? saving->every : 0;
    return status;
}

int resume_finish(run_checkpoint *saving) {
    if (!saving->folder)
        return 0;
    set_least_extent(saving);
    return write_record(saving, true);
}

void resume_abandon(const run_checkpoint *saving) {
    if (saving->nothing_saved && !saving->resumed && !saving->off)
        own_folder_remove(saving->path);
}

void resume_free(run_checkpoint *saving) {
    json_decref(saving->record);
    free(saving->lines);
}
