#include "apps/commands.h"
#include "apps/common/memory.h"
#include "device.h"
#include "pictures.h"
#include "report.h"
#include "saving.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct dmc_job {
    dmc_settings settings;
    dmc_series series[DMC_MOST_TIMESTEPS];
} dmc_job;

static int add_timestep(const option_spec *option, const char *text, size_t length,
                        dmc_timesteps *list) {
    if (list->count == DMC_MOST_TIMESTEPS)
        return fnc_fail("needs at most %d time steps", DMC_MOST_TIMESTEPS);
    char *word = strndup(text, length);
    double *value = &list->values[list->count];
    int status = word ? option_real.parse(option, word, value) : fnc_fail("needs more memory");
    free(word);
    for (int i = 0; !status && i < list->count; i++)
        if (list->values[i] == *value)
            status = fnc_fail("needs time steps that differ");
    list->count++;
    return status;
}

static int parse_timesteps(const option_spec *option, const char *text, void *field) {
    dmc_timesteps *list = field;
    list->count = 0;
    while (text) {
        size_t length = strcspn(text, ",");
        if (add_timestep(option, text, length, list))
            return FNC_ERROR_ARGUMENT;
        text = text[length] ? text + length + 1 : NULL;
    }
    return 0;
}

static json_t *timesteps_to_json(const void *field) {
    const dmc_timesteps *list = field;
    json_t *array = json_array();
    for (int i = 0; i < list->count; i++)
        json_array_append_new(array, json_real(list->values[i]));
    return array;
}

static const option_type option_timesteps = {parse_timesteps, timesteps_to_json};

#define FIELD(name) offsetof(dmc_job, settings.name)

static const option_spec options[] = {
    {"particles", "N", &option_integer, FIELD(gas.particles), .fallback = "1", .least = 1,
     .most = 1e4, .help = "bosons in the trap"},
    {"scattering-length", "A", &option_real, FIELD(gas.diameter), .fallback = "0", .most = 1e6,
     .help = "diameter of the hard spheres, in oscillator lengths"},
    {"lambda", "L", &option_real, FIELD(gas.lambda), .fallback = "1", .least = 1e-3, .most = 1e3,
     .help = "trap frequency along z over that along x and y"},
    {"walkers", "N", &option_integer, FIELD(walkers), .fallback = "1000", .least = 1, .most = 1e15,
     .help = "size at which the population is held"},
    {"timestep", "T[,T...]", &option_timesteps, FIELD(timesteps), .least = 1e-6, .most = 1,
     .help = "time step, or several to extrapolate from (default 0.01; less if tight or dense)"},
    {"steps", "N", &option_integer, FIELD(steps), .least = 1, .most = 1e15,
     .help = "steps after the warm-up, for each time step (default 100 trap times)"},
    {"warmup", "N", &option_integer, FIELD(warmup), .most = 1e15,
     .help = "steps to discard first (default 5 trap times)"},
    {"tuning", "N", &option_integer, FIELD(tuning), .most = 1e15,
     .help = "steps that tune the trial function before that (default 6 trap times)"},
    {"no-importance", NULL, &option_flag, FIELD(gas.plain),
     .help = "plain diffusion and branching, with no trial function"},
    {"pure", NULL, &option_flag, FIELD(gas.pure),
     .help = "add pure estimates of the density, its profiles and the pair distribution"},
    {"condensate", NULL, &option_flag, FIELD(condensate), .help = "add the condensate fraction"},
    {"blocks", "N", &option_integer, FIELD(blocks), .least = 1, .most = 1e6,
     .help = "groups of walkers that can run in parallel (default from the problem's size)"},
    {0},
};

static int64_t samples_in(const dmc_settings *settings, int index) {
    return dmc_samples_before(settings, settings->timesteps.values[index],
                              dmc_total_steps(settings));
}

/* For this rank. The library keeps a quarter spare, and a marker and a branching for a walker. */
static double memory_needed(const run_context *run, const dmc_settings *settings) {
    double walker = (double)dmc_walker_floats(&settings->gas) * sizeof(float) + 3 * sizeof(double);
    double share = (double)settings->walkers / (double)fnc_ranks(run->runtime);
    double steps = (double)dmc_total_steps(settings), trace = 3 * steps * sizeof(double);
    for (int i = 0; i < settings->timesteps.count; i++)
        trace += steps * (sizeof(dmc_record) + sizeof(double)) +
                 (double)samples_in(settings, i) * sizeof(dmc_sample);
    trace *= fnc_rank(run->runtime) == 0;
    return 1.25 * share * walker + trace + (double)settings->blocks * 2 * DMC_SUMS * sizeof(double);
}

static int begin_series(run_context *run, dmc_job *job, int index) {
    const dmc_settings *settings = &job->settings;
    fnc_random seeds;
    fnc_random_init(&seeds, (uint64_t)run->seed, index, 0);
    dmc_series *series = &job->series[index];
    *series = (dmc_series){.settings = settings,
                           .seed = fnc_random_bits(&seeds),
                           .state = dmc_begin(settings, settings->timesteps.values[index])};
    if (fnc_rank(run->runtime) != 0)
        return 0;
    dmc_records *kept = &series->kept;
    kept->trace = calloc(dmc_total_steps(settings), sizeof *kept->trace);
    kept->trap_energies = calloc(dmc_total_steps(settings), sizeof *kept->trap_energies);
    kept->samples = calloc(samples_in(settings, index) + 1, sizeof *kept->samples);
    return kept->trace && kept->trap_energies && kept->samples
               ? 0
               : fnc_fail("out of memory for the trace; lower --steps");
}

static int prepare(run_context *run, void *state) {
    dmc_job *job = state;
    dmc_settings *settings = &job->settings;
    settings->gas.kernel = run->kernel;
    if (dmc_resolve(settings) ||
        memory_check(memory_needed(run, settings), "lower --walkers, --particles or --steps"))
        return FNC_ERROR_ARGUMENT;
    for (int i = 0; i < settings->timesteps.count; i++)
        if (begin_series(run, job, i))
            return FNC_ERROR_MEMORY;
    run_note(run,
             "%" PRId64 " particle%s, %" PRId64 " walker%s in %" PRId64 " block%s; %" PRId64
             " tuning, %" PRId64 " warm-up and %" PRId64 " sampling steps%s.",
             settings->gas.particles, plural(settings->gas.particles), settings->walkers,
             plural(settings->walkers), settings->blocks, plural(settings->blocks),
             settings->tuning, settings->warmup, settings->steps,
             settings->timesteps.count > 1 ? " at each time step" : "");
    return 0;
}

static int advise(const dmc_series *series) {
    char cause[512];
    snprintf(cause, sizeof cause, "%s", fnc_error_message());
    return fnc_fail("%s; raise --walkers, or lower --timestep from %g", cause,
                    series->state.timestep);
}

static int compute(run_context *run, void *state) {
    dmc_job *job = state;
    int count = job->settings.timesteps.count;
    run->checkpoint.nothing_saved = true;
    const fnc_opencl_walkers *variant = NULL;
    if (!dmc_takes_samples(&job->settings) && dmc_build_variant(run, &variant))
        return FNC_ERROR_SYSTEM;
    for (int i = 0; i < count; i++) {
        job->series[i].opencl = variant;
        if (count > 1)
            run_note(run, "Running time step %g.", job->settings.timesteps.values[i]);
        dmc_use_checkpoint(&job->series[i], i, &run->checkpoint);
        int status = dmc_integrate(run->runtime, &job->series[i], run->progress, run);
        run->checkpoint.nothing_saved &= !job->series[i].was_saved;
        if (status)
            return status == FNC_ERROR_NUMERICAL ? advise(&job->series[i]) : status;
    }
    return 0;
}

static int report(run_context *run, void *state) {
    const dmc_job *job = state;
    return dmc_report(run, &job->settings, job->series);
}

static void release(void *state) {
    dmc_job *job = state;
    for (int i = 0; i < DMC_MOST_TIMESTEPS; i++) {
        free(job->series[i].kept.trace);
        free(job->series[i].kept.trap_energies);
        free(job->series[i].kept.samples);
    }
}

static int64_t useful_cores(const void *state) {
    return ((const dmc_job *)state)->settings.blocks;
}

const command_spec dmc_command = {
    .name = "dmc",
    .purpose = "Find the ground state of trapped bosons by diffusion Monte Carlo",
    .options = options,
    .state_size = sizeof(dmc_job),
    .files = (const char *const[]){"trace.csv", "density.csv", "pure.csv", DMC_PICTURE_FILES, NULL},
    .resuming = &dmc_resume_rules,
    .useful_cores = useful_cores,
    .to_use_more_cores = "more --blocks",
    .prepare = prepare,
    .compute = compute,
    .report = report,
    .release = release,
};
