#include "settings.h"

#include "legislature.h"

#include <funcentric.h>
#include <inttypes.h>
#include <math.h>

enum {
    DEFAULT_BURNIN = 1000,
    DEFAULT_SAMPLING = 5000,
    DEFAULT_DRAWS = 1000,
    MAX_COUNT = 1000000000 /* cells and ranks are 32-bit */
};

#define REFUSE(...) (fnc_fail(__VA_ARGS__), FNC_ERROR_ARGUMENT)

sampler_settings sampler_defaults(void) {
    return (sampler_settings){
        .dims = 1,
        .chains = 4,
        .iterations = SETTING_UNSET,
        .burnin = SETTING_UNSET,
        .thin = SETTING_UNSET,
        .seed = 1,
        .anchors = {SETTING_UNSET, SETTING_UNSET, SETTING_UNSET, SETTING_UNSET},
        .kernel = SIMD_PORTABLE};
}

static int resolve_length(sampler_settings *s) {
    if (s->burnin < SETTING_UNSET || s->burnin > INT64_MAX - DEFAULT_SAMPLING)
        return REFUSE("--burnin %" PRId64 " is out of range", s->burnin);
    if (s->iterations != SETTING_UNSET && s->iterations < MIN_DRAWS)
        return REFUSE("--iterations must be at least %d", MIN_DRAWS);
    if (s->thin != SETTING_UNSET && s->thin < 1)
        return REFUSE("--thin must be at least 1");
    if (s->burnin == SETTING_UNSET)
        s->burnin = s->iterations == SETTING_UNSET ? DEFAULT_BURNIN : s->iterations / 6;
    if (s->iterations == SETTING_UNSET)
        s->iterations = s->burnin + DEFAULT_SAMPLING;
    if (s->burnin >= s->iterations)
        return REFUSE("--burnin %" PRId64 " leaves nothing of --iterations %" PRId64
                      ", which include the burn-in",
                      s->burnin, s->iterations);
    if (s->thin == SETTING_UNSET)
        s->thin = (s->iterations - s->burnin - 1) / DEFAULT_DRAWS + 1;
    if (sampler_draws(s) < MIN_DRAWS)
        return REFUSE("--iterations %" PRId64 " with --burnin %" PRId64 " and --thin %" PRId64
                      " keeps %" PRId64 " draws a chain, and at least %d are needed",
                      s->iterations, s->burnin, s->thin, sampler_draws(s), MIN_DRAWS);
    if (sampler_draws(s) > MAX_COUNT / s->chains)
        return REFUSE("more than %d draws would not fit in memory; raise --thin or lower --chains",
                      MAX_COUNT);
    return FNC_OK;
}

int sampler_resolve(sampler_settings *settings, const vote_matrix *matrix) {
    if (settings->dims < 1 || settings->dims > MAX_DIMS)
        return REFUSE("--dims must be from 1 to %d", MAX_DIMS);
    if (settings->chains < 1)
        return REFUSE("--chains must be at least 1");
    if (matrix->members <= settings->dims || matrix->votes < 1)
        return REFUSE("--dims %" PRId64 " needs at least %" PRId64
                      " members and one vote, not %" PRId64 " and %" PRId64,
                      settings->dims, settings->dims + 1, matrix->members, matrix->votes);
    if (matrix->members > MAX_COUNT || matrix->votes > MAX_COUNT)
        return REFUSE("there can be at most %d members and as many votes", MAX_COUNT);
    for (int dim = 0; dim < MAX_DIMS; dim++)
        if (settings->anchors[dim] < SETTING_UNSET || settings->anchors[dim] >= matrix->members)
            return REFUSE("--positive names no member");
    return resolve_length(settings);
}

int64_t sampler_next_length(const sampler_settings *settings, int64_t first,
                            const vote_matrix *matrix) {
    sampler_settings longer = *settings;
    longer.iterations += settings->iterations - settings->burnin;
    draw_shape shape = {matrix->members, matrix->votes, settings->dims};
    double numbers =
        (double)settings->chains * (double)sampler_draws(&longer) * (double)shape_parameters(shape);
    bool is_capped =
        longer.iterations - longer.burnin > 16 * (first - longer.burnin) || numbers > 0x1p27;
    return is_capped ? 0 : longer.iterations;
}

int64_t sampler_draws(const sampler_settings *settings) {
    return (settings->iterations - settings->burnin) / settings->thin;
}

double sampler_memory(const sampler_settings *settings, const vote_matrix *matrix,
                      int64_t workers) {
    double members = (double)matrix->members, votes = (double)matrix->votes;
    double parameters = (members + votes) * (double)settings->dims + votes;
    double draws = (double)settings->chains * (double)sampler_draws(settings);
    /* A byte for each choice, its cell listed by vote and by member, and its block entry. */
    double choices = 11.5 * (members + MAX_LANES) * (votes + MAX_LANES);
    /* The chains' outputs and the posterior hold the draws at the same time. */
    double kept = 2 * sizeof(float) * draws * parameters;
    double summaries = draws * (sizeof(int32_t) * members + 200) + 100 * parameters;
    double running = fmin((double)workers, (double)settings->chains) * 1000 * (members + votes);
    return choices + kept + summaries + running;
}
