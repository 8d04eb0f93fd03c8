#include "apps/commands.h"
#include "apps/common/json_values.h"
#include "apps/common/memory.h"
#include "apps/common/problem_text.h"
#include "environment.h"
#include "findings.h"
#include "pictures.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define CASES_FOLDER "cases"

typedef struct sweep_state {
    word_list line, definitions, templates;
    const char *table;
    table_options reading;
    int64_t samples;
    bool dry_run;
    sweep_problem problem;
} sweep_state;

static int append_word(const option_spec *option, const char *word, void *field) {
    (void)option;
    word_list *list = field;
    if (!word)
        return 0;
    const char **words = realloc(list->words, (list->count + 1) * sizeof *words);
    if (!words)
        return fnc_fail("needs more memory");
    list->words = words;
    words[list->count++] = word;
    return 0;
}

static json_t *words_to_json(const void *field) {
    const word_list *list = field;
    json_t *words = json_array();
    for (size_t i = 0; i < list->count; i++)
        json_array_append_new(words, json_from_text(list->words[i]));
    return words;
}

static const option_type option_words = {append_word, words_to_json};

#define FIELD(name) offsetof(sweep_state, name)

static const option_spec options[] = {
    {"program", "PROGRAM ARG...", &option_words, FIELD(line), .operand = true, .after_dashes = true,
     .help = "run once for each case, with no shell; {NAME}, {index} and {seed} are replaced, and "
             "lines of the form name=value that it prints become columns"},
    {"param", "NAME=VALUES", &option_words, FIELD(definitions),
     .help = "a list A,B,C, or evenly spaced numbers FROM:TO:COUNT; repeat it for every "
             "combination, the last varying fastest"},
    {"table", "FILE", &option_input, FIELD(table),
     .help = "a row of parameters' names, then a row for each case"},
    {"encoding", "NAME", &option_text, FIELD(reading.encoding),
     .help = "of the table (default from its content)"},
    {"delimiter", "NAME", &option_text, FIELD(reading.delimiter),
     .help = "of the table: comma, semicolon, tab, space, none or a character (default from its "
             "content)"},
    {"samples", "N", &option_integer, FIELD(samples), .least = 1, .most = STUDY_MAX_CASES,
     .help = "a Latin hypercube of N points over each --param NAME=FROM:TO"},
    {"template", "NAME.in", &option_words, FIELD(templates),
     .help = "run each case in its own folder, which holds this file filled in as NAME; may be "
             "repeated"},
    {"timeout", "SECONDS", &option_real, FIELD(problem.rules.timeout), .above_least = true,
     .most = INFINITY, .help = "kill a case that runs longer, with all that it started"},
    {"retries", "N", &option_integer, FIELD(problem.rules.retries), .fallback = "0", .most = 1e9,
     .help = "run a case that fails up to N more times"},
    {"max-failures", "N", &option_integer, FIELD(problem.rules.max_failures), .least = 1,
     .most = INFINITY, .help = "start no more cases once N have failed"},
    {"retry-failed", NULL, &option_flag, FIELD(problem.retry_failed),
     .help = "resume, and run again the cases that failed or were skipped"},
    {"dry-run", NULL, &option_flag, FIELD(dry_run),
     .help = "check everything and print each case's command line, but run and write nothing"},
    {0},
};

static bool writes_nothing(const void *state) {
    return ((const sweep_state *)state)->dry_run;
}

static int plan_cases(run_context *run, sweep_state *sweep) {
    enum { BYTES_PER_CASE = 128 };
    study *plan = &sweep->problem.rules.plan;
    study_begin(plan, run->seed);
    if (!sweep->table && (sweep->reading.encoding || sweep->reading.delimiter))
        return fnc_fail("--encoding and --delimiter describe a --table, and none is given");
    if (sweep->table && study_add_table(plan, run, sweep->table, &sweep->reading))
        return FNC_ERROR_ARGUMENT;
    if (study_add_definitions(plan, sweep->definitions.words, sweep->definitions.count,
                              sweep->samples))
        return FNC_ERROR_ARGUMENT;
    return memory_check((double)plan->cases * BYTES_PER_CASE, "run fewer cases at a time");
}

/* Any word of the command line may name a file that the program reads. */
static int check_inputs_are_spared(const results_folder *results, const sweep_state *sweep) {
    int status = 0;
    for (size_t i = 0; i < sweep->templates.count && !status; i++)
        status = results_check_spares(results, sweep->templates.words[i]);
    for (size_t i = 0; i < sweep->line.count && !status; i++)
        status = results_check_spares(results, sweep->line.words[i]);
    return status;
}

static int prepare(run_context *run, void *state) {
    sweep_state *sweep = state;
    case_rules *rules = &sweep->problem.rules;
    if (sweep->line.count == 0)
        return fnc_fail("name the program to run: funcentric sweep [OPTION]... -- PROGRAM ARG...");
    if (plan_cases(run, sweep) ||
        program_prepare(&rules->swept, run, &rules->plan, sweep->line, sweep->templates))
        return FNC_ERROR_ARGUMENT;
    snprintf(rules->folder, sizeof rules->folder, "%s/" CASES_FOLDER, run->out);
    if (!(rules->environment = environment_for_cases(sweep->templates.count > 0)))
        return fnc_fail("out of memory");
    return run->results ? check_inputs_are_spared(run->results, sweep) : 0;
}

static int check_folder_is_shared(const run_context *run, const case_rules *rules) {
    /* A network file system may be late to show a new folder to stat, but not to mkdir. */
    if (mkdir(rules->folder, 0777) == 0 || errno == EEXIST)
        return 0;
    return fnc_fail("cannot use %s on %s: %s; every host must be able to write to --out",
                    rules->folder, fnc_rank_host(run->runtime, fnc_rank(run->runtime)),
                    strerror(errno));
}

static int compute(run_context *run, void *state) {
    sweep_state *sweep = state;
    if (sweep->dry_run)
        return 0;
    if (run->results)
        case_forget_failures(&sweep->problem.rules);
    int status = fnc_agree(run->runtime, check_folder_is_shared(run, &sweep->problem.rules));
    return status ? status : sweep_solve(run, &sweep->problem);
}

static int report(run_context *run, void *state) {
    const sweep_state *sweep = state;
    if (!sweep->dry_run) {
        int status = sweep_report(run, &sweep->problem);
        if (!status)
            sweep_draw(run, &sweep->problem);
        return status;
    }
    const case_rules *rules = &sweep->problem.rules;
    int status = 0;
    for (int64_t index = 0; index < rules->plan.cases && !status; index++)
        status = program_print(&rules->swept, &rules->plan, index, run->closing);
    return status;
}

static void release(void *state) {
    sweep_state *sweep = state;
    sweep_free_outcomes(&sweep->problem);
    program_free(&sweep->problem.rules.swept);
    study_free(&sweep->problem.rules.plan);
    free(sweep->problem.rules.environment);
    free(sweep->line.words);
    free(sweep->definitions.words);
    free(sweep->templates.words);
}

/* The program's own bytes are left out, so that it can be mended for --retry-failed. */
static uint64_t hash_input(const void *state) {
    const case_rules *rules = &((const sweep_state *)state)->problem.rules;
    uint64_t hash = 0;
    for (size_t i = 0; i < rules->plan.parameter_count; i++) {
        const parameter *varied = &rules->plan.parameters[i];
        hash = problem_hash_text(varied->name, hash);
        for (int64_t k = 0; k < varied->count; k++)
            hash = problem_hash_text(varied->values[k], hash);
    }
    for (size_t i = 0; i < rules->swept.line.count; i++)
        hash = problem_hash_text(rules->swept.line.words[i], hash);
    for (size_t i = 0; i < rules->swept.template_count; i++) {
        const template_file *form = &rules->swept.templates[i];
        hash = fnc_fingerprint(form->source.text, form->source.size,
                               problem_hash_text(form->name, hash));
    }
    return hash;
}

/* --timeout, --retries and --max-failures may change: they hold for the cases still to run. */
static const resume_rules resuming = {
    .deciding = (const char *const[]){"program", "param", "samples", NULL},
    .implied_by = "retry-failed",
    .any_kernel = true,
    .hash_input = hash_input,
};

static int64_t useful_cores(const void *state) {
    return ((const sweep_state *)state)->problem.rules.plan.cases;
}

const command_spec sweep_command = {
    .name = "sweep",
    .purpose = "Run an unmodified program over a parameter study",
    .options = options,
    .state_size = sizeof(sweep_state),
    .files = (const char *const[]){"results.csv", SWEEP_PICTURE_FILES, NULL},
    .subfolder = CASES_FOLDER,
    .writes_nothing = writes_nothing,
    .resuming = &resuming,
    .useful_cores = useful_cores,
    .to_use_more_cores = "more cases",
    .isolated = true,
    .prepare = prepare,
    .compute = compute,
    .report = report,
    .release = release,
};
