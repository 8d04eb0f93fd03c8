#include "apps/commands.h"
#include "apps/common/memory.h"
#include "definitions.h"
#include "description.h"
#include "environment.h"
#include "findings.h"
#include "notices.h"
#include "old_journal.h"
#include "pictures.h"
#include "roster.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct sweep_state {
    sweep_request request;
    sweep_problem problem;
    json_t *description, *cube_ends;
} sweep_state;

#define FIELD(name) offsetof(sweep_state, name)

static const option_spec options[] = {
    {"program", "PROGRAM ARG...", &option_words, FIELD(request.line), .operand = true,
     .after_dashes = true,
     .help = "run once for each case, with no shell; {NAME}, {NAME:%8.3f}, {index}, {seed} and "
             "{slot} are replaced, and "
             "lines of the form name=value that it prints become columns"},
    {"param", "NAME=VALUES", &option_words, FIELD(request.definitions),
     .help = "a list A,B,C, or evenly spaced numbers FROM:TO:COUNT; repeat it for every "
             "combination, the last varying fastest; NAME:log, NAME:int, NAME:normal and "
             "NAME:lognormal choose another scale"},
    {"table", "FILE", &option_input, FIELD(request.table),
     .help = "a row of parameters' names, then a row for each case"},
    {"encoding", "NAME", &option_text, FIELD(request.reading.encoding),
     .help = "of the table (default from its content)"},
    {"delimiter", "NAME", &option_text, FIELD(request.reading.delimiter),
     .help = "of the table: comma, semicolon, tab, space, none or a character (default from its "
             "content)"},
    {"samples", "N", &option_integer, FIELD(request.samples), .least = 1, .most = STUDY_MAX_CASES,
     .help = "a Latin hypercube of N points over each --param NAME=FROM:TO"},
    {"sobol", NULL, &option_flag, FIELD(request.sobol),
     .help = "take the samples from Sobol's sequence"},
    {"template", "NAME.in", &option_words, FIELD(request.sources.templates),
     .help = "run each case in its own folder, which holds this file filled in as NAME; may be "
             "repeated"},
    {"case-folder", "DIR", &option_text, FIELD(request.sources.tree),
     .help = "give each case a copy of this tree, with every NAME.in filled in as NAME"},
    {"link", "PATH", &option_words, FIELD(request.sources.links),
     .help = "put a link to this file or folder in each case's folder; may be repeated"},
    {"extract", "NAME=FILE:REGEX", &option_words, FIELD(request.extracts),
     .help = "fill a column from the first group of the last match in a file of the case, or with "
             "no FILE in its standard output; may be repeated"},
    {"json", "FILE", &option_words, FIELD(request.json_files),
     .help = "fill columns from the JSON object in a file of the case, or with - in its standard "
             "output; may be repeated"},
    {"remove-folders", NULL, &option_flag, FIELD(problem.rules.removes_folders),
     .help = "remove the folder of a case that succeeds, once its outputs are read"},
    {"pack-outputs", NULL, &option_flag, FIELD(problem.rules.packs_outputs),
     .help = "keep the short output of cases that succeed in cases/packed.out and packed.err"},
    {"cores-per-case", "N", &option_integer, FIELD(problem.cores_per_case), .least = 1,
     .most = 4096, .help = "give each case N cores of its own, and set OMP_NUM_THREADS"},
    {"timeout", "SECONDS", &option_real, FIELD(problem.rules.timeout), .above_least = true,
     .most = INFINITY, .help = "kill a case that runs longer, with all that it started"},
    {"retries", "N", &option_integer, FIELD(problem.retries), .fallback = "0", .most = 1e9,
     .help = "run a case that fails up to N more times, on another rank if there is one"},
    {"max-failures", "N", &option_integer, FIELD(problem.rules.max_failures), .least = 1,
     .most = INFINITY, .help = "start no more cases once N have failed"},
    {"retry-failed", NULL, &option_flag, FIELD(request.retry_failed),
     .help = "resume, and run again the cases that failed or were skipped"},
    {"extend", NULL, &option_flag, FIELD(request.extend),
     .help = "resume with other rows, values or samples, and keep the cases that are shared"},
    {"dry-run", NULL, &option_flag, FIELD(request.dry_run),
     .help = "check everything and print each case's command line, but run and write nothing"},
    {0},
};

static bool writes_nothing(const void *state) {
    return ((const sweep_state *)state)->request.dry_run;
}

static int recall_study(run_context *run, sweep_state *sweep) {
    ledger *book = &sweep->problem.book;
    bool looks_back = sweep->request.dry_run ? sweep->request.extend : run->checkpoint.resumed;
    if (looks_back && fnc_rank(run->runtime) == 0)
        FNC_TRY(ledger_load(book, run->checkpoint.path));
    if (sweep->request.extend && !book->file && old_journal_exists(run))
        run_warn(run,
                 "%s was saved by an earlier release; run its own command once with --resume, and "
                 "it can then be extended",
                 run->out);
    json_t *ends = json_object_get(book->description, "cube_ends");
    sweep->cube_ends = ends ? json_deep_copy(ends) : json_array();
    return sweep->cube_ends ? 0 : fnc_fail("out of memory");
}

static int plan_cases(run_context *run, sweep_state *sweep) {
    enum { BYTES_PER_CASE = 48 };
    const sweep_request *request = &sweep->request;
    study *plan = &sweep->problem.rules.plan;
    study_begin(plan, run->seed);
    if (!request->table && (request->reading.encoding || request->reading.delimiter))
        return fnc_fail("--encoding and --delimiter describe a --table, and none is given");
    if (request->table)
        FNC_TRY(study_add_table(plan, run, request->table, &request->reading));
    FNC_TRY(definitions_add(plan, run, request->definitions,
                            (sampling){request->samples, request->sobol, sweep->cube_ends}));
    return memory_check((double)plan->cases * BYTES_PER_CASE, "run fewer cases at a time");
}

static int prepare_program(run_context *run, sweep_state *sweep) {
    const sweep_request *request = &sweep->request;
    case_rules *rules = &sweep->problem.rules;
    program *swept = &rules->swept;
    FNC_TRY(deck_read(&swept->files, &request->sources, &rules->plan, run));
    FNC_TRY(extractions_read(&rules->wanted, request->extracts, request->json_files, &rules->plan,
                             run));
    swept->line = request->line;
    swept->in_own_folders = swept->files.count || request->sources.tree || rules->wanted.need_files;
    if (rules->removes_folders && !swept->in_own_folders)
        return fnc_fail(
            "--remove-folders needs cases with folders, as --template and --case-folder give");
    FNC_TRY(program_prepare(swept, run, &rules->plan));
    snprintf(rules->folder, sizeof rules->folder, "%s/" CASES_FOLDER, run->out);
    rules->environment =
        environment_for_cases(swept->in_own_folders, sweep->problem.cores_per_case);
    return rules->environment ? 0 : fnc_fail("out of memory");
}

static void warn_of_misfit_cores(run_context *run, int64_t wanted) {
    if (wanted < 1 || run->workers_by_hand)
        return;
    if (wanted > run->workers)
        run_warn(run,
                 "a rank has %" PRId64 " core%s, so a case cannot have %" PRId64 " of its own%s",
                 run->workers, plural(run->workers), wanted,
                 fnc_ranks(run->runtime) > 1 ? "; start one rank on each host" : "");
    else if (run->workers % wanted)
        run_warn(run, "cases of %" PRId64 " cores leave %" PRId64 " of a rank's %" PRId64 " idle",
                 wanted, run->workers % wanted, run->workers);
}

/* Any word of the command line may name a file that the program reads. */
static int check_inputs_are_spared(const results_folder *results, const program *swept) {
    for (size_t i = 0; i < swept->files.count; i++)
        FNC_TRY(results_check_spares(results, swept->files.items[i].source));
    for (size_t i = 0; i < swept->line.count; i++)
        FNC_TRY(results_check_spares(results, swept->line.words[i]));
    return 0;
}

static int prepare(run_context *run, void *state) {
    sweep_state *sweep = state;
    const case_rules *rules = &sweep->problem.rules;
    if (sweep->request.line.count == 0)
        return fnc_fail("name the program to run: funcentric sweep [OPTION]... -- PROGRAM ARG...");
    FNC_TRY(recall_study(run, sweep));
    FNC_TRY(plan_cases(run, sweep));
    FNC_TRY(prepare_program(run, sweep));
    warn_of_misfit_cores(run, sweep->problem.cores_per_case);
    sweep->description =
        description_make(&sweep->request, &rules->plan, &rules->swept.files, sweep->cube_ends);
    if (!sweep->description)
        return fnc_fail("out of memory");
    json_t *earlier = sweep->problem.book.description;
    if (earlier)
        FNC_TRY(description_compare(earlier, sweep->description, &sweep->request, run));
    run->checkpoint.is_compared = earlier != NULL;
    return run->results ? check_inputs_are_spared(run->results, &rules->swept) : 0;
}

/* Collective. Each rank has read the table and the deck for itself. */
static int check_ranks_agree(const run_context *run, const sweep_state *sweep) {
    json_t *shared = json_copy(sweep->description);
    json_object_del(shared, "cube_ends");
    char *text = json_dumps(shared, 0);
    uint64_t own = text ? fnc_fingerprint(text, strlen(text), 0) : 0, first = own;
    free(text);
    json_decref(shared);
    FNC_TRY(fnc_broadcast(run->runtime, &first, sizeof first));
    const char *host = fnc_rank_host(run->runtime, fnc_rank(run->runtime));
    const char *folder = sweep->problem.rules.folder;
    if (own != first)
        return fnc_fail("the options, the table or the deck on %s differ from rank 0's", host);
    /* A network file system may be late to show a new folder to stat, but not to mkdir. */
    if (mkdir(folder, 0777) == 0 || errno == EEXIST)
        return 0;
    return fnc_fail("cannot use %s on %s: %s; every host must be able to write to --out", folder,
                    host, strerror(errno));
}

static void print_counts(FILE *stream, const sweep_request *request, roster_counts counts) {
    fprintf(stream, "Keeping %" PRId64 " %s case%s, with %" PRId64 " to run.", counts.kept,
            request->retry_failed ? "good" : "finished", plural(counts.kept), counts.to_run);
    if (counts.dropped)
        fprintf(stream, " The study no longer has %" PRId64 " that had finished; their files stay.",
                counts.dropped);
    fputc('\n', stream);
    fflush(stream);
}

static int rewrite_ledger(const run_context *run, sweep_state *sweep, bool retry_failed,
                          roster_counts *counts) {
    const case_rules *rules = &sweep->problem.rules;
    const char *folder = run->checkpoint.folder ? run->checkpoint.folder : rules->folder;
    return roster_rewrite(&rules->plan, &sweep->problem.book, folder, sweep->description,
                          retry_failed, counts);
}

static int open_study(run_context *run, sweep_state *sweep) {
    roster_counts counts;
    FNC_TRY(rewrite_ledger(run, sweep, sweep->request.retry_failed, &counts));
    if (run->checkpoint.resumed && !run->quiet)
        print_counts(stdout, &sweep->request, counts);
    findings_remove_partial(run);
    notices_set_failures(sweep->problem.rules.folder, 0);
    notices_clear(sweep->problem.rules.folder);
    return 0;
}

static int close_study(run_context *run, sweep_state *sweep, int status) {
    ledger *book = &sweep->problem.book;
    notices_clear(sweep->problem.rules.folder);
    if (!run->checkpoint.folder)
        unlink(book->path);
    else if (!status)
        return rewrite_ledger(run, sweep, false, &(roster_counts){0});
    if (status == FNC_STOPPED) {
        FNC_TRY(ledger_flush(book, true));
        fnc_fail("stopped after %" PRId64 " of %" PRId64 " cases", ledger_finished(book),
                 ledger_cases(book));
    }
    if (status)
        findings_leave_partial(run, book);
    return status;
}

static int compute(run_context *run, void *state) {
    sweep_state *sweep = state;
    sweep_problem *problem = &sweep->problem;
    if (sweep->request.dry_run)
        return 0;
    FNC_TRY(fnc_agree(run->runtime, check_ranks_agree(run, sweep)));
    bool migrates = run->checkpoint.resumed && !problem->book.file && old_journal_exists(run);
    FNC_TRY(fnc_broadcast(run->runtime, &migrates, sizeof migrates));
    if (migrates)
        FNC_TRY(old_journal_migrate(run, &problem->rules.plan, sweep->description, &problem->book));
    FNC_TRY(fnc_agree(run->runtime, run->results ? open_study(run, sweep) : 0));
    int status = sweep_solve(run, problem);
    return run->results ? close_study(run, sweep, status) : status;
}

typedef struct dry_run {
    const case_rules *rules;
    FILE *stream;
} dry_run;

static int print_if_to_run(void *context, const ledger_record *record) {
    const dry_run *trial = context;
    if (record->kind != RECORD_CASE || record->text[0])
        return 0;
    return program_print(&trial->rules->swept, &trial->rules->plan,
                         (case_values){record->index, 0, record->values}, trial->stream);
}

static int report(run_context *run, void *state) {
    sweep_state *sweep = state;
    sweep_problem *problem = &sweep->problem;
    if (!sweep->request.dry_run) {
        FNC_TRY(findings_report(run, problem));
        sweep_draw(run, problem);
        return 0;
    }
    roster_counts counts;
    FNC_TRY(roster_walk(&problem->rules.plan, &problem->book, sweep->request.retry_failed,
                        print_if_to_run, &(dry_run){&problem->rules, run->closing}, &counts));
    if (sweep->request.extend)
        print_counts(stderr, &sweep->request, counts);
    return 0;
}

static void release(void *state) {
    sweep_state *sweep = state;
    case_rules *rules = &sweep->problem.rules;
    const sweep_request *request = &sweep->request;
    ledger_close(&sweep->problem.book);
    json_decref(sweep->problem.set_aside);
    json_decref(sweep->description);
    json_decref(sweep->cube_ends);
    deck_free(&rules->swept.files);
    extractions_free(&rules->wanted);
    study_free(&rules->plan);
    free(rules->environment);
    const word_list lists[] = {
        request->line,       request->definitions,       request->extracts,
        request->json_files, request->sources.templates, request->sources.links};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        free(lists[i].words);
}

static uint64_t hash_input(const void *state) {
    const case_rules *rules = &((const sweep_state *)state)->problem.rules;
    return old_journal_hash(&rules->plan, &rules->swept) + rules->wanted.count;
}

/* These rules judge a folder that has no ledger. With one, description_compare does. */
static const resume_rules resuming = {
    .deciding = (const char *const[]){"program", "param", "samples", NULL},
    .implied_by = (const char *const[]){"retry-failed", "extend", NULL},
    .any_kernel = true,
    .hash_input = hash_input,
};

static int64_t useful_cores(const void *state) {
    const sweep_problem *problem = &((const sweep_state *)state)->problem;
    return problem->rules.plan.cases * (problem->cores_per_case > 0 ? problem->cores_per_case : 1);
}

const command_spec sweep_command = {
    .name = "sweep",
    .purpose = "Run an unmodified program over a parameter study",
    .options = options,
    .state_size = sizeof(sweep_state),
    .files = (const char *const[]){"results.csv", "attempts.csv", PARTIAL_RESULTS,
                                   SWEEP_PICTURE_FILES, NULL},
    .subfolder = CASES_FOLDER,
    .writes_nothing = writes_nothing,
    .resuming = &resuming,
    .useful_cores = useful_cores,
    .to_use_more_cores = "more cases",
    .isolated = true,
    .print_status = findings_print_status,
    .print_rows = findings_print_rows,
    .prepare = prepare,
    .compute = compute,
    .report = report,
    .release = release,
};
