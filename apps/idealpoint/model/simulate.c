#include "simulate.h"

#include "frame.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>

/* Milder than the priors, under which most votes would split the members without a single error. */
static const double DISCRIMINATION_SD = 2.0, DIFFICULTY_SD = 1.0, MISSING_SHARE = 0.1;

static draw_shape shape_of(const simulation *truth) {
    return (draw_shape){truth->matrix.members, truth->matrix.votes, truth->dims};
}

/* The truth is the draw at the start of `room`; x, beta and alpha are one array that mirrors it. */
static void publish(simulation *truth) {
    for (int64_t k = 0; k < shape_parameters(shape_of(truth)); k++)
        truth->x[k] = truth->room[k];
}

static void draw_choices(simulation *truth, fnc_random *random) {
    int64_t dims = truth->dims, votes = truth->matrix.votes;
    for (int64_t member = 0; member < truth->matrix.members; member++)
        for (int64_t vote = 0; vote < votes; vote++) {
            double latent = fnc_random_normal(random) - truth->alpha[vote];
            for (int64_t dim = 0; dim < dims; dim++)
                latent += truth->beta[vote * dims + dim] * truth->x[member * dims + dim];
            if (fnc_random_uniform(random) >= MISSING_SHARE)
                truth->matrix.choices[member * votes + vote] = latent > 0 ? VOTE_YEA : VOTE_NAY;
        }
}

int simulate_legislature(int64_t members, int64_t votes, int64_t dims, uint64_t seed,
                         simulation *result) {
    *result = (simulation){.matrix = {members, votes, NULL}, .dims = dims};
    sampler_settings settings = sampler_defaults();
    settings.dims = dims;
    int status = sampler_resolve(&settings, &result->matrix);
    if (status)
        return status;
    draw_shape shape = shape_of(result);
    result->matrix.choices = calloc(members, votes);
    result->x = calloc(shape_parameters(shape), sizeof(double));
    result->room = calloc(shape_parameters(shape) + 2 * shape_beta(shape), sizeof(float));
    if (!result->matrix.choices || !result->x || !result->room) {
        simulation_free(result);
        return out_of_memory("the simulated legislature");
    }
    result->beta = result->x + shape_beta(shape);
    result->alpha = result->x + shape_alpha(shape);

    fnc_random random;
    fnc_random_init(&random, seed, 1, 0);
    for (int64_t k = 0; k < shape_parameters(shape); k++) {
        double sd = k < shape_beta(shape)    ? 1
                    : k < shape_alpha(shape) ? DISCRIMINATION_SD
                                             : DIFFICULTY_SD;
        result->room[k] = (float)(sd * fnc_random_normal(&random));
    }
    standardise_draw(shape, result->room);
    publish(result);
    draw_choices(result, &random);
    return FNC_OK;
}

void simulation_match(simulation *truth, const posterior *fit, const int64_t *kept_members) {
    draw_shape shape = shape_of(truth), kept_shape = {fit->members, 0, fit->dims};
    float *kept = truth->room + shape_parameters(shape), *means = kept + shape_beta(shape);
    for (int64_t member = 0; member < fit->members; member++)
        for (int64_t dim = 0; dim < fit->dims; dim++) {
            int64_t k = posterior_x(fit, member, dim);
            kept[k] = truth->room[(kept_members ? kept_members[member] : member) * fit->dims + dim];
            means[k] = (float)fit->summaries[k].mean;
        }
    frame standard = standard_frame(kept, fit->members, fit->dims);
    reframe_draw(kept_shape, &standard, kept);
    reframe_draw(shape, &standard, truth->room);
    frame turn = closest_turn(kept, means, fit->members, fit->dims);
    reframe_draw(shape, &turn, truth->room);
    publish(truth);
}

void simulation_free(simulation *truth) {
    free(truth->matrix.choices);
    free(truth->x);
    free(truth->room);
    *truth = (simulation){0};
}
