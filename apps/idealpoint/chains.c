/* Markov chains as independent evaluations: the input is a chain's number, the output its draws. */
#include "chains.h"

#include "model/align.h"
#include "model/chain.h"

#include <string.h>

typedef struct problem {
    const vote_matrix *matrix;
    const sampler_settings *settings;
    legislature house; /* read by all chains at once */
    size_t chain_bytes;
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
    float *draws = fnc_call_output(call, p->chain_bytes);
    if (!draws)
        return out_of_memory("a chain's draws");
    chain walk;
    uint64_t key = fnc_random_bits(fnc_call_random(call));
    int status = chain_create(&p->house, key, &walk);
    while (!status && walk.iteration < settings->iterations) {
        chain_advance(&walk);
        chain_record(&walk, settings, draws);
        status = fnc_call_progress(call, (double)walk.iteration / (double)settings->iterations);
    }
    chain_free(&walk);
    return status;
}

static int finalize(void *user, const fnc_outputs *outputs) {
    problem *p = user;
    legislature_free(&p->house); /* the chains are done, and their draws need the room */
    int status = posterior_create(p->matrix, p->settings, p->result);
    for (int64_t k = 0; !status && k < p->settings->chains; k++)
        memcpy(posterior_draw(p->result, k, 0), fnc_outputs_get(outputs, k, NULL), p->chain_bytes);
    return status;
}

int run_chains(fnc_runtime *runtime, const vote_matrix *matrix, const sampler_settings *settings,
               fnc_progress_fn *progress, void *progress_user, posterior *result) {
    *result = (posterior){0};
    problem p = {.matrix = matrix, .settings = settings, .result = result};
    fnc_sweep_options options = {.size = sizeof options,
                                 .seed = settings->seed,
                                 .thread_safe = 1,
                                 .progress = progress,
                                 .progress_user = progress_user};
    int status = fnc_solve_problem(runtime, initialize, func, finalize, &p, &options);
    legislature_free(&p.house);
    /* Only now is the library's copy of the draws gone, which leaves room for the summaries. */
    if (!status && result->values)
        status = align_draws(result, settings->anchor);
    if (!status && result->values)
        status = posterior_summarise(result);
    return fnc_agree(runtime, status);
}
