#include "apps/commands.h"
#include "apps/common/memory.h"
#include "chains.h"
#include "files.h"
#include "findings.h"
#include "groups.h"
#include "pictures.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct idealpoint_job {
    const char *file, *positive;
    rollcall_settings reading;
    int64_t simulate[2];
    int64_t lop, min_votes, group;
    sampler_settings sampler;
    bool has_open_length;

    chamber house; /* ranks other than 0 have only its matrix of kept votes */
    chains_options running;
    posterior fit;
    goodness_table goodness;
} idealpoint_job;

#define FIELD(name) offsetof(idealpoint_job, name)

static const option_spec options[] = {
    {"file", "FILE", &option_input, FIELD(file), .operand = true,
     .help = "the roll calls: a table, or an .ord, Voteview or European Parliament file"},
    {"members", "FILE", &option_input, FIELD(reading.members),
     .help = "a table of the members' names, parties and so on"},
    {"yea", "CODES", &option_text, FIELD(reading.yea),
     .help = "codes that mean yea, such as 1,2,3"},
    {"nay", "CODES", &option_text, FIELD(reading.nay),
     .help = "codes that mean nay, such as 4,5,6"},
    {"long", "MEMBER,VOTE,CHOICE", &option_text, FIELD(reading.long_columns),
     .help = "FILE has a row for each choice, in these three columns"},
    {"member-key", "COLUMNS", &option_text, FIELD(reading.member_key),
     .help = "the columns that together identify a member"},
    {"vote-key", "COLUMNS", &option_text, FIELD(reading.vote_key),
     .help = "the columns that together identify a vote"},
    {"name", "COLUMNS", &option_text, FIELD(reading.name),
     .help = "the columns of a member's name"},
    {"party", "COLUMN", &option_text, FIELD(reading.party),
     .help = "the column of a member's party"},
    {"switchers", "RULE", &option_text, FIELD(reading.switchers),
     .help = "for members who change party: merge (the default) or split"},
    {"where", "COLUMN=VALUE,...", &option_text, FIELD(reading.where),
     .help = "keep only these rows, such as chamber=Senate; != leaves rows out"},
    {"transpose", NULL, &option_flag, FIELD(reading.transpose),
     .help = "FILE has a row for each vote"},
    {"wide", NULL, &option_flag, FIELD(reading.wide), .help = "FILE has a row for each member"},
    {"header-rows", "N", &option_text, FIELD(reading.header_rows),
     .help = "rows above the first choice; 0 for none"},
    {"first-choice", "COLUMN", &option_text, FIELD(reading.first_choice),
     .help = "name or number of the first column of choices"},
    {"last-choice", "COLUMN", &option_text, FIELD(reading.last_choice),
     .help = "name or number of the last column of choices"},
    {"conflicts", "RULE", &option_text, FIELD(reading.conflicts),
     .help = "for repeated choices that differ: refuse, missing, first or last"},
    {"encoding", "NAME", &option_text, FIELD(reading.encoding),
     .help = "the encoding of the input, such as windows-1250"},
    {"delimiter", "NAME", &option_text, FIELD(reading.delimiter),
     .help = "comma, semicolon, tab, space or a character"},
    {"simulate", "MEMBERSxVOTES", &option_shape, FIELD(simulate), .least = 2, .most = 1e9,
     .help = "generate a legislature in place of FILE, and write the truth too"},
    {"lop", "N", &option_integer, FIELD(lop), .fallback = "0", .most = INFINITY,
     .help = "drop votes with at most N members in the minority"},
    {"min-votes", "N", &option_integer, FIELD(min_votes), .fallback = "1", .most = INFINITY,
     .help = "then drop members with fewer than N choices"},
    {"group", "N", &option_integer, FIELD(group), .least = 1, .most = INFINITY,
     .help = "then keep only the Nth of the groups of members that share no vote"},
    {"dims", "N", &option_integer, FIELD(sampler.dims), .fallback = "1", .least = 1,
     .most = MAX_DIMS, .help = "dimensions, from 1 to 4"},
    {"chains", "N", &option_integer, FIELD(sampler.chains), .fallback = "4", .least = 1,
     .most = 1e6, .help = "Markov chains, which run in parallel"},
    {"iterations", "N", &option_integer, FIELD(sampler.iterations), .least = MIN_DRAWS,
     .most = 1e12,
     .help = "iterations of each chain, burn-in included (default until the chains have mixed)"},
    {"burnin", "N", &option_integer, FIELD(sampler.burnin), .most = 1e12,
     .help = "first iterations to discard (default a sixth of --iterations, or else 1000)"},
    {"thin", "N", &option_integer, FIELD(sampler.thin), .least = 1, .most = 1e12,
     .help = "keep every Nth iteration (default enough for at most 1000 draws a chain)"},
    {"positive", "ID_OR_NAME", &option_text, FIELD(positive),
     .help = "a member to place on the positive side, or one for each dimension, as in 'A;B'"},
    {0},
};

static bool is_simulated(const idealpoint_job *job) {
    return job->simulate[0] != OPTION_UNSET;
}

/* The first option given that says how to read FILE, or NULL. */
static const char *reading_option(const idealpoint_job *job) {
    for (const option_spec *option = options; option->name; option++) {
        if (option->offset < FIELD(reading) ||
            option->offset >= FIELD(reading) + sizeof job->reading)
            continue;
        const void *field = (const char *)job + option->offset;
        if (option->placeholder ? *(const char *const *)field != NULL : *(const bool *)field)
            return option->name;
    }
    return NULL;
}

static int check_source(const idealpoint_job *job) {
    if (!is_simulated(job))
        return job->file ? 0 : fnc_fail("idealpoint needs a FILE, or --simulate MEMBERSxVOTES");
    if (job->file)
        return fnc_fail("give either a FILE or --simulate, not both");
    const char *unused = job->group == OPTION_UNSET ? reading_option(job) : "group";
    return unused ? fnc_fail("--%s says how to read a FILE, and --simulate has none", unused) : 0;
}

static void fill_settings(const run_context *run, sampler_settings *sampler) {
    int64_t *lengths[] = {&sampler->iterations, &sampler->burnin, &sampler->thin};
    for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++)
        if (*lengths[i] == OPTION_UNSET)
            *lengths[i] = SETTING_UNSET;
    sampler->seed = (uint64_t)run->seed;
    sampler->kernel = run->kernel;
    for (int dim = 0; dim < MAX_DIMS; dim++)
        sampler->anchors[dim] = SETTING_UNSET;
}

static int settle_sampler(const run_context *run, idealpoint_job *job, const vote_matrix *matrix) {
    if (sampler_resolve(&job->sampler, matrix))
        return FNC_ERROR_ARGUMENT;
    return memory_check(sampler_memory(&job->sampler, matrix, run->workers),
                        is_simulated(job)
                            ? "raise --thin, or lower --iterations, --chains or --simulate"
                            : "raise --thin, or lower --iterations or --chains");
}

static int load(run_context *run, idealpoint_job *job) {
    if (!is_simulated(job)) {
        if (rollcall_read(job->file, &job->reading, &job->house.all))
            return FNC_ERROR_ARGUMENT;
        run_note(run, "%s", job->house.all.notes);
        if (*job->house.all.warnings)
            run_warn(run, "%s", job->house.all.warnings);
        return 0;
    }
    vote_matrix size = {.members = job->simulate[0], .votes = job->simulate[1]};
    if (settle_sampler(run, job, &size) || chamber_simulate(&job->house, size.members, size.votes,
                                                            job->sampler.dims, job->sampler.seed))
        return FNC_ERROR_ARGUMENT;
    run_note(run, "Simulated %" PRId64 " members and %" PRId64 " votes.", size.members, size.votes);
    return 0;
}

/* Names have commas in them, so a comma parts anchors only if the whole is no member's name. */
static int find_anchors(const chamber *house, const char *given, sampler_settings *sampler) {
    int64_t *anchors = sampler->anchors, count = 0;
    char copy[1024], *rest = copy;
    bool is_one = !chamber_find_member(house, given, &anchors[0]);
    const char *between = strchr(given, ';') ? ";" : sampler->dims > 1 ? "," : "";
    snprintf(copy, sizeof copy, "%s", given);
    for (; !is_one && rest && count < sampler->dims; count++) {
        const char *name = strsep(&rest, between);
        anchors[count] = SETTING_UNSET;
        if (*name || !*given)
            FNC_TRY(chamber_find_member(house, name, &anchors[count]));
    }
    if (!is_one && (rest || count < sampler->dims))
        return fnc_fail("\"%s\" is neither one member nor one for each of the %" PRId64
                        " dimension%s",
                        given, sampler->dims, plural(sampler->dims));
    for (int64_t dim = 1; is_one && dim < sampler->dims; dim++)
        anchors[dim] = anchors[0];
    return 0;
}

static int settle_anchors(idealpoint_job *job) {
    if (!job->positive || !find_anchors(&job->house, job->positive, &job->sampler))
        return 0;
    char cause[1024];
    snprintf(cause, sizeof cause, "%s", fnc_error_message());
    return fnc_fail("--positive: %s", cause);
}

static int select_chamber(run_context *run, idealpoint_job *job) {
    chamber *house = &job->house;
    FNC_TRY(chamber_select(house, job->lop, job->min_votes));
    FNC_TRY(groups_find(house));
    if (job->group != OPTION_UNSET) {
        FNC_TRY(groups_keep(house, job->group));
        run_note(run, "Kept group %" PRId64 " of %" PRId64 ", with %zu members and %zu votes.",
                 job->group, house->group_count, house->all.members.count, house->all.votes.count);
        FNC_TRY(chamber_select(house, job->lop, job->min_votes));
        FNC_TRY(groups_find(house));
    }
    house->party_heading = job->reading.party;
    return 0;
}

static void note_dropped(run_context *run, const idealpoint_job *job) {
    const chamber *house = &job->house;
    int64_t votes = (int64_t)house->all.votes.count - house->kept.votes;
    int64_t members = (int64_t)house->all.members.count - house->kept.members;
    char lopsided[64] = "no minority", absent[64] = "no choices left";
    if (job->lop > 0)
        snprintf(lopsided, sizeof lopsided, "a minority of at most %" PRId64, job->lop);
    if (job->min_votes > 1)
        snprintf(absent, sizeof absent, "fewer than %" PRId64 " choices left", job->min_votes);
    if (votes)
        run_note(run, "Dropped %" PRId64 " vote%s with %s.", votes, plural(votes), lopsided);
    if (members)
        run_note(run, "Dropped %" PRId64 " member%s with %s.", members, plural(members), absent);
}

static void note_plan(run_context *run, const idealpoint_job *job) {
    const chamber *house = &job->house;
    note_dropped(run, job);
    run_note(run,
             "Fitting %" PRId64 " members, %" PRId64 " vote%s and %" PRId64 " choices: %" PRId64
             " chain%s of %" PRId64 " iterations%s.",
             house->kept.members, house->kept.votes, plural(house->kept.votes), house->observed,
             job->sampler.chains, plural(job->sampler.chains), job->sampler.iterations,
             job->has_open_length ? ", and more until they have mixed" : "");
}

/* Only rank 0 reads, so the input may be a pipe or lie on a disk that other hosts lack. */
static int prepare(run_context *run, void *state) {
    idealpoint_job *job = state;
    if (fnc_rank(run->runtime) != 0)
        return 0;
    job->has_open_length = job->sampler.iterations == OPTION_UNSET;
    fill_settings(run, &job->sampler);
    if (check_source(job) || load(run, job) || select_chamber(run, job) || settle_anchors(job) ||
        settle_sampler(run, job, &job->house.kept))
        return FNC_ERROR_ARGUMENT;
    note_plan(run, job);
    return 0;
}

static int share_problem(fnc_runtime *runtime, sampler_settings *sampler, vote_matrix *matrix) {
    int status = fnc_broadcast(runtime, sampler, sizeof *sampler);
    if (!status)
        status = fnc_broadcast(runtime, &matrix->members, sizeof matrix->members);
    if (!status)
        status = fnc_broadcast(runtime, &matrix->votes, sizeof matrix->votes);
    if (status)
        return status;
    size_t size = matrix->members * matrix->votes;
    if (!matrix->choices)
        matrix->choices = malloc(size);
    status = fnc_agree(runtime, matrix->choices ? 0 : fnc_fail("out of memory for the votes"));
    return status ? status : fnc_broadcast(runtime, matrix->choices, size);
}

static void note_going_on(void *run, const mixing *points, int64_t done, int64_t next) {
    run_note(run,
             "After %" PRId64 " iterations the largest R-hat is %.3f and the least effective size "
             "%.0f. Going on to %" PRId64 ".",
             done, points->max_rhat, points->min_ess, next);
}

static int compute(run_context *run, void *state) {
    idealpoint_job *job = state;
    int status = share_problem(run->runtime, &job->sampler, &job->house.kept);
    job->running = (chains_options){.progress = run->progress,
                                    .progress_user = run,
                                    .going_on = job->has_open_length ? note_going_on : NULL,
                                    .checkpoint_folder = run->checkpoint.folder,
                                    .checkpoint = run->checkpoint.options};
    return status ? status
                  : run_chains(run->runtime, &job->house.kept, &job->sampler, &job->running,
                               &job->fit);
}

static int report(run_context *run, void *state) {
    idealpoint_job *job = state;
    chamber *house = &job->house;
    FNC_TRY(goodness_measure(&house->kept, &job->fit, &job->goodness));
    if (write_members(results_path(run->results, "members.csv"), house, &job->fit,
                      &job->goodness) ||
        write_votes(results_path(run->results, "votes.csv"), house, &job->fit, &job->goodness) ||
        write_draws(results_path(run->results, "draws.nc"), house, &job->fit))
        return FNC_ERROR_SYSTEM;
    if (is_simulated(job)) {
        simulation_match(&house->truth, &job->fit, house->member_source);
        if (write_true_members(results_path(run->results, "truth.csv"), house) ||
            write_true_votes(results_path(run->results, "truth_votes.csv"), house))
            return FNC_ERROR_SYSTEM;
    }
    json_object_set_new(run->summary, "resumed_iterations",
                        json_integer(job->running.resumed_iterations));
    int status = report_findings(run, house, &job->sampler, &job->fit, job->goodness.all);
    if (!status)
        idealpoint_draw(run, job->file, house, &job->sampler, &job->fit);
    return status;
}

static void release(void *state) {
    idealpoint_job *job = state;
    chamber_free(&job->house);
    posterior_free(&job->fit);
    goodness_free(&job->goodness);
}

static uint64_t hash_input(const void *state) {
    const vote_matrix *kept = &((const idealpoint_job *)state)->house.kept;
    return fnc_fingerprint(kept->choices, kept->members * kept->votes, kept->votes);
}

/* Names and --positive only label and turn the draws, so they may change. */
static const resume_rules resuming = {
    .deciding = (const char *const[]){"simulate", "lop", "min-votes", "dims", "chains", NULL},
    .kept = (const char *const[]){"burnin", "thin", NULL},
    .extent = "iterations",
    .only_grows = true,
    .hash_input = hash_input,
};

static int64_t useful_cores(const void *state) {
    return ((const idealpoint_job *)state)->sampler.chains;
}

const command_spec idealpoint_command = {
    .name = "idealpoint",
    .usage = "(FILE | --simulate MEMBERSxVOTES)",
    .purpose = "Estimate legislators' ideal points from their roll-call votes",
    .options = options,
    .state_size = sizeof(idealpoint_job),
    .files = (const char *const[]){"members.csv", "votes.csv", "draws.nc", "truth.csv",
                                   "truth_votes.csv", IDEALPOINT_PICTURE_FILES, NULL},
    .resuming = &resuming,
    .useful_cores = useful_cores,
    .to_use_more_cores = "more --chains",
    .prepare = prepare,
    .compute = compute,
    .report = report,
    .release = release,
};
