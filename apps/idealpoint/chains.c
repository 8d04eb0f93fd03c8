/* Markov chains as independent evaluations: the input is a chain's number, the output its draws. */
#include "chains.h"

#include "model/align.h"
#include "model/chain.h"
#include "saved_chain.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct problem {
    const vote_matrix *matrix;
    stretch part;
    legislature house; /* read by all chains at once */
    float *states;     /* of each chain, at the end of the last stretch */
    bool has_states;
    chains_options *how;
    posterior *result;
} problem;

static size_t state_bytes(const problem *p) {
    return chain_state_length(p->part.shape) * sizeof(float);
}

static float *state_of(const problem *p, int64_t number) {
    return p->states + number * chain_state_length(p->part.shape);
}

static int initialize(void *user, fnc_inputs *inputs) {
    problem *p = user;
    const sampler_settings *settings = p->part.settings;
    int status = legislature_create(p->matrix, settings->dims, settings->kernel, &p->house);
    return status ? status : fnc_inputs_set_count(inputs, settings->chains);
}

static int advance(fnc_call *call, chain *walk, saved_chain *saved, const stretch *part) {
    const sampler_settings *settings = part->settings;
    int64_t skipped = sampler_draws(settings) - stretch_draws(part, settings->iterations);
    int status = 0;
    while (!status && walk->iteration < settings->iterations) {
        chain_advance(walk);
        chain_record(walk, settings, skipped, saved->draws);
        status = fnc_call_progress(call, (double)(walk->iteration - part->start) /
                                             (double)(settings->iterations - part->start));
        /* The draws are about to be written a second time, as the output. */
        bool worth_extending = walk->iteration == settings->iterations && part->start == 0 &&
                               fnc_call_save_pays(call, 2 * saved_chain_size(part));
        if ((status || worth_extending || fnc_call_save_is_due(call)) &&
            fnc_call_save(call, saved, saved_chain_close(saved, walk, part)))
            status = FNC_ERROR_SYSTEM;
    }
    saved_chain_close(saved, walk, part);
    return status;
}

static int func(void *user, fnc_call *call) {
    const problem *p = user;
    saved_chain *saved = fnc_call_output(call, saved_chain_size(&p->part));
    if (!saved)
        return out_of_memory("a chain's draws");
    chain walk;
    int status = chain_create(&p->house, fnc_random_bits(fnc_call_random(call)), &walk);
    walk.burnin = p->part.settings->burnin;
    walk.iteration = p->part.start;
    if (!status && p->part.start)
        memcpy(walk.values, state_of(p, fnc_call_index(call)), state_bytes(p));
    if (!status)
        status = saved_chain_load(saved, call, &walk, &p->part);
    if (!status && walk.iteration == 0)
        status = chain_explore(&walk);
    if (!status)
        status = advance(call, &walk, saved, &p->part);
    chain_free(&walk);
    return status;
}

static int finalize(void *user, const fnc_outputs *outputs) {
    problem *p = user;
    legislature_free(&p->house); /* the chains are done, and their draws need the room */
    posterior earlier = *p->result, *fit = p->result;
    int status = posterior_create(p->matrix, p->part.settings, fit);
    size_t draw_bytes = fit->parameters * sizeof(float);
    p->has_states = true;
    for (int64_t k = 0; !status && k < fit->chains; k++) {
        const saved_chain *saved = fnc_outputs_get(outputs, k, NULL);
        const float *state = saved_chain_last_state(saved, &p->part);
        if (earlier.values)
            memcpy(posterior_draw(fit, k, 0), posterior_draw(&earlier, k, 0),
                   earlier.draws * draw_bytes);
        memcpy(posterior_draw(fit, k, earlier.draws), saved->draws,
               (fit->draws - earlier.draws) * draw_bytes);
        if (state)
            memcpy(state_of(p, k), state, state_bytes(p));
        p->has_states &= state != NULL;
        p->how->resumed_iterations += saved->resumed_at ? saved->resumed_at - p->part.start : 0;
    }
    posterior_free(&earlier);
    return status;
}

/* A later stretch has a checkpoint of its own, so a resumed run finds each one as it left it. */
static int run_stretch(fnc_runtime *runtime, problem *p) {
    const sampler_settings *settings = p->part.settings;
    chains_options *how = p->how;
    char later[PATH_MAX + 64];
    if (how->checkpoint_folder)
        snprintf(later, sizeof later, "%s/iterations-%" PRId64 "-%" PRId64, how->checkpoint_folder,
                 p->part.start, settings->iterations);
    how->checkpoint.extent = settings->iterations;
    fnc_sweep_options options = {.size = sizeof options,
                                 .seed = settings->seed,
                                 .thread_safe = 1,
                                 .progress = how->progress,
                                 .progress_user = how->progress_user,
                                 .checkpoint_folder = how->checkpoint_folder && p->part.start
                                                          ? later
                                                          : how->checkpoint_folder,
                                 .checkpoint_options = &how->checkpoint};
    int status = fnc_solve_problem(runtime, initialize, func, finalize, p, &options);
    legislature_free(&p->house);
    /* Only now is the library's copy of the draws gone, which leaves room for the summaries. */
    if (!status && p->result->values)
        status = align_draws(p->result, settings->anchors);
    if (!status && p->result->values)
        status = posterior_summarise(p->result);
    return fnc_agree(runtime, status);
}

/* On rank 0. Gives the iterations to go on to, or 0 to end. */
static int decide(const problem *p, int64_t first_length, int64_t *next) {
    mixing points, votes;
    if (!p->how->going_on || !p->has_states)
        return 0;
    FNC_TRY(mixing_measure(p->result, &points, &votes));
    if (!mixing_meets_aim(&points, &votes))
        *next = sampler_next_length(p->part.settings, first_length, p->matrix);
    if (*next)
        p->how->going_on(p->how->progress_user, &points, p->part.settings->iterations, *next);
    return 0;
}

static int run_stretches(fnc_runtime *runtime, problem *p, sampler_settings *settings) {
    for (int64_t first_length = settings->iterations;;) {
        int64_t next = 0;
        FNC_TRY(run_stretch(runtime, p));
        FNC_TRY(fnc_agree(runtime, p->result->values ? decide(p, first_length, &next) : 0));
        FNC_TRY(fnc_broadcast(runtime, &next, sizeof next));
        if (next == 0)
            return 0;
        FNC_TRY(fnc_broadcast(runtime, p->states, settings->chains * state_bytes(p)));
        p->part.start = settings->iterations;
        settings->iterations = next;
    }
}

int run_chains(fnc_runtime *runtime, const vote_matrix *matrix, sampler_settings *settings,
               chains_options *how, posterior *result) {
    *result = (posterior){0};
    problem p = {.matrix = matrix,
                 .part = {settings, {matrix->members, matrix->votes, settings->dims}, 0},
                 .how = how,
                 .result = result};
    p.states = calloc(settings->chains, state_bytes(&p));
    int status = fnc_agree(runtime, p.states ? 0 : out_of_memory("the chains"));
    if (!status)
        status = run_stretches(runtime, &p, settings);
    free(p.states);
    return status;
}
