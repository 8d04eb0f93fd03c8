#include "posterior.h"

#include "diagnostics.h"
#include "legislature.h"
#include "sort.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK = 16 }; /* parameters read together: one cache line of each draw */

int posterior_create(const vote_matrix *matrix, const sampler_settings *settings,
                     posterior *result) {
    draw_shape shape = {matrix->members, matrix->votes, settings->dims};
    int64_t parameters = shape_parameters(shape), draws = sampler_draws(settings);
    *result = (posterior){.members = shape.members,
                          .votes = shape.votes,
                          .dims = shape.dims,
                          .parameters = parameters,
                          .chains = settings->chains,
                          .draws = draws,
                          .values = calloc(settings->chains * draws, parameters * sizeof(float)),
                          .summaries = calloc(parameters, sizeof(parameter_summary)),
                          .ranks = calloc(shape_beta(shape), sizeof(rank_summary))};
    return result->values && result->summaries && result->ranks ? FNC_OK
                                                                : out_of_memory("the draws");
}

void posterior_free(posterior *p) {
    free(p->values);
    free(p->summaries);
    free(p->ranks);
    *p = (posterior){0};
}

static bool summarise_parameters(posterior *p) {
    int64_t total = p->chains * p->draws;
    diagnostics *d = diagnostics_create(p->chains, p->draws);
    float *series = calloc(BLOCK * total, sizeof *series);
    bool allocated = d && series;
    for (int64_t first = 0; allocated && first < p->parameters; first += BLOCK) {
        int64_t count = p->parameters - first < BLOCK ? p->parameters - first : BLOCK;
        for (int64_t draw = 0; draw < total; draw++)
            for (int64_t k = 0; k < count; k++)
                series[k * total + draw] = p->values[draw * p->parameters + first + k];
        for (int64_t k = 0; k < count; k++)
            p->summaries[first + k] = diagnostics_summarise(d, series + k * total);
    }
    diagnostics_free(d);
    free(series);
    return allocated;
}

/* The lowest rank that at least `per_mille` of the draws do not exceed. */
static int64_t rank_quantile(const int32_t *tally, int64_t total, int64_t per_mille) {
    int64_t rank = 0;
    for (int64_t reached = 0; 1000 * reached < per_mille * total;)
        reached += tally[rank++];
    return rank;
}

static bool summarise_ranks(posterior *p) {
    int64_t total = p->chains * p->draws;
    int32_t *places = calloc(p->members * total, sizeof *places); /* [member][draw] */
    int32_t *tally = calloc(p->members, sizeof *tally);
    sort_item *sorted = calloc(2 * p->members, sizeof *sorted);
    bool allocated = places && tally && sorted;
    for (int64_t dim = 0; allocated && dim < p->dims; dim++) {
        for (int64_t draw = 0; draw < total; draw++) {
            sort_floats(p->values + draw * p->parameters + dim, p->dims, p->members, sorted);
            for (int32_t place = 0; place < p->members; place++)
                places[sorted[place].origin * total + draw] = place;
        }
        for (int64_t member = 0; member < p->members; member++) {
            memset(tally, 0, p->members * sizeof *tally);
            for (int64_t draw = 0; draw < total; draw++)
                tally[places[member * total + draw]]++;
            p->ranks[posterior_x(p, member, dim)] =
                (rank_summary){rank_quantile(tally, total, 25), rank_quantile(tally, total, 500),
                               rank_quantile(tally, total, 975)};
        }
    }
    free(places);
    free(tally);
    free(sorted);
    return allocated;
}

int posterior_summarise(posterior *p) {
    return summarise_parameters(p) && summarise_ranks(p) ? FNC_OK : out_of_memory("the summaries");
}
