/* Markov chains as independent evaluations: the input is a chain's number, the output its draws. */
#include "chains.h"

#include "model/align.h"
#include "model/chain.h"
#include "saved_chain.h"

#include <string.h>

typedef struct problem {
    const vote_matrix *matrix;
    const sampler_settings *settings;
    legislature house; /* read by all chains at once */
    size_t chain_bytes;
    chains_options *how;
    posterior *result;
} problem;

static int initialize(void *user, fnc_inputs *inputs) {
    problem *p = user;
    int status = legislature_create(p->matrix, p->settings->dims, p->settings->kernel, &p->house);
    p->chain_bytes = sampler_draws(p->settings) * shape_parameters(p->house.shape) * sizeof(float);
    return status ? status : fnc_inputs_set_count(inputs, p->settings->chains);
}

static int func(void *user, fnc_call *call) {
    const problem *p = user;
    const sampler_settings *settings = p->settings;
    saved_chain *saved = fnc_call_output(call, saved_chain_size(p->house.shape, settings));
    if (!saved)
        return out_of_memory("a chain's draws");
    chain walk;
    uint64_t key = fnc_random_bits(fnc_call_random(call));
    int status = chain_create(&p->house, key, &walk);
    if (!status)
        status = saved_chain_load(saved, call, &walk, settings);
    while (!status && walk.iteration < settings->iterations) {
        chain_advance(&walk);
        chain_record(&walk, settings, saved->draws);
        status = fnc_call_progress(call, (double)walk.iteration / (double)settings->iterations);
        /* The draws are about to be written a second time, as the output. */
        bool worth_extending =
            walk.iteration == settings->iterations && fnc_call_save_pays(call, 2 * p->chain_bytes);
        if (status || worth_extending || fnc_call_save_is_due(call))
            status = saved_chain_save(saved, call, &walk, settings) ? FNC_ERROR_SYSTEM : status;
    }
    chain_free(&walk);
    return status;
}

static int finalize(void *user, const fnc_outputs *outputs) {
    problem *p = user;
    legislature_free(&p->house); /* the chains are done, and their draws need the room */
    int status = posterior_create(p->matrix, p->settings, p->result);
    for (int64_t k = 0; !status && k < p->settings->chains; k++) {
        const saved_chain *saved = fnc_outputs_get(outputs, k, NULL);
        memcpy(posterior_draw(p->result, k, 0), saved->draws, p->chain_bytes);
        p->how->resumed_iterations += saved->resumed_at;
    }
    return status;
}

int run_chains(fnc_runtime *runtime, const vote_matrix *matrix, const sampler_settings *settings,
               chains_options *how, posterior *result) {
    *result = (posterior){0};
    problem p = {.matrix = matrix, .settings = settings, .how = how, .result = result};
    how->checkpoint.extent = settings->iterations;
    fnc_sweep_options options = {.size = sizeof options,
                                 .seed = settings->seed,
                                 .thread_safe = 1,
                                 .progress = how->progress,
                                 .progress_user = how->progress_user,
                                 .checkpoint_folder = how->checkpoint_folder,
                                 .checkpoint_options = &how->checkpoint};
    int status = fnc_solve_problem(runtime, initialize, func, finalize, &p, &options);
    legislature_free(&p.house);
    /* Only now is the library's copy of the draws gone, which leaves room for the summaries. */
    if (!status && result->values)
        status = align_draws(result, settings->anchor);
    if (!status && result->values)
        status = posterior_summarise(result);
    return fnc_agree(runtime, status);
}
