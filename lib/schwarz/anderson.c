#include "lib/schwarz/anderson.h"

#include "lib/mesh/solution.h"
#include "lib/mesh/visit.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* The history is a row of vectors, each shaped like the solution: f, g, then dF and dG in pairs. */
enum { LAST_F, LAST_G, DIFFERENCES };

static double *history_vector(const anderson *mixer, const fnc_subdomain *subdomain, int64_t vector,
                              int64_t field) {
    return field_of(mixer->history, subdomain, vector * mixer->solution->fields + field);
}

static int64_t columns(const anderson *mixer) {
    return mixer->iterations < mixer->depth ? mixer->iterations : mixer->depth;
}

/* Where the difference that is `age` iterations old is kept. */
static int64_t place_of(const anderson *mixer, int64_t age) {
    return (mixer->iterations - 1 - age) % mixer->depth;
}

static void record_field(const anderson *mixer, fnc_subdomain *subdomain, int64_t field) {
    const double *g = field_of(mixer->solution, subdomain, field);
    const double *u = field_of(mixer->previous, subdomain, field);
    double *last_f = history_vector(mixer, subdomain, LAST_F, field);
    double *last_g = history_vector(mixer, subdomain, LAST_G, field);
    if (mixer->iterations > 0) {
        int64_t newest = DIFFERENCES + 2 * place_of(mixer, 0);
        double *df = history_vector(mixer, subdomain, newest, field);
        double *dg = history_vector(mixer, subdomain, newest + 1, field);
        for (int64_t i = 0; i < subdomain->layout.points; i++) {
            df[i] = (g[i] - u[i]) - last_f[i];
            dg[i] = g[i] - last_g[i];
        }
    }
    for (int64_t i = 0; i < subdomain->layout.points; i++) {
        last_f[i] = g[i] - u[i];
        last_g[i] = g[i];
    }
}

static double last_step_squared(const anderson *mixer, fnc_subdomain *subdomain, int64_t field) {
    int64_t newest = DIFFERENCES + 2 * place_of(mixer, 0);
    const double *df = history_vector(mixer, subdomain, newest, field);
    const double *dg = history_vector(mixer, subdomain, newest + 1, field);
    double sum = 0;
    for (int64_t i = 0; i < subdomain->layout.points; i++)
        sum += (dg[i] - df[i]) * (dg[i] - df[i]);
    return sum;
}

/* For each place j in the history, gives dF_j . dF_newest and dF_j . f, and then the square of the
 * last step of u. */
static int record(void *context, fnc_subdomain *subdomain, double *products) {
    const anderson *mixer = context;
    for (int64_t field = 0; field < mixer->solution->fields; field++) {
        record_field(mixer, subdomain, field);
        if (columns(mixer) > 0)
            products[2 * columns(mixer)] += last_step_squared(mixer, subdomain, field);
        const double *f = history_vector(mixer, subdomain, LAST_F, field);
        for (int64_t j = 0; j < columns(mixer); j++) {
            const double *newest =
                history_vector(mixer, subdomain, DIFFERENCES + 2 * place_of(mixer, 0), field);
            const double *df = history_vector(mixer, subdomain, DIFFERENCES + 2 * j, field);
            double with_newest = 0, with_f = 0;
            for (int64_t i = 0; i < subdomain->layout.points; i++) {
                with_newest += df[i] * newest[i];
                with_f += df[i] * f[i];
            }
            products[2 * j] += with_newest;
            products[2 * j + 1] += with_f;
        }
    }
    return FNC_OK;
}

/* Solves the normal equations by Cholesky, newest column first. A column that the newer ones
 * nearly span is left out, since it would only add rounding error. */
static void find_weights(anderson *mixer) {
    const double least_new_part = 1e-12;
    int64_t count = columns(mixer), depth = mixer->depth;
    double *factor = mixer->factor, *weights = mixer->weights;
    for (int64_t row = 0; row < count; row++) {
        const double *gram = mixer->gram + place_of(mixer, row) * depth;
        double *lower = factor + row * depth;
        double right = mixer->products[2 * place_of(mixer, row) + 1];
        for (int64_t column = 0; column <= row; column++) {
            double sum = gram[place_of(mixer, column)], pivot = factor[column * depth + column];
            for (int64_t k = 0; k < column; k++)
                sum -= lower[k] * factor[column * depth + k];
            if (column == row) {
                lower[row] = sum > least_new_part * gram[place_of(mixer, row)] ? sqrt(sum) : 0;
            } else {
                lower[column] = pivot > 0 ? sum / pivot : 0;
                right -= lower[column] * weights[column];
            }
        }
        weights[row] = lower[row] > 0 ? right / lower[row] : 0;
    }
    for (int64_t row = count - 1; row >= 0; row--) {
        for (int64_t later = row + 1; later < count; later++)
            weights[row] -= factor[later * depth + row] * weights[later];
        double pivot = factor[row * depth + row];
        weights[row] = pivot > 0 ? weights[row] / pivot : 0;
    }
}

/* Copies of a point get the same sums, so the overlaps still agree afterwards. */
static void extrapolate(void *context, fnc_subdomain *subdomain) {
    const anderson *mixer = context;
    for (int64_t field = 0; field < mixer->solution->fields; field++)
        for (int64_t age = 0; age < columns(mixer); age++) {
            double *u = field_of(mixer->solution, subdomain, field), weight = mixer->weights[age];
            const double *dg =
                history_vector(mixer, subdomain, DIFFERENCES + 2 * place_of(mixer, age) + 1, field);
            for (int64_t i = 0; i < subdomain->layout.points; i++)
                u[i] -= weight * dg[i];
        }
}

/* A step of u changes f by less where convergence is slow, and is also about the error that the f
 * before it stood for. */
static void measure_amplification(anderson *mixer) {
    const fnc_schwarz_report *report = &mixer->solution->report;
    if (columns(mixer) > 0) {
        double rounding = 4 * DBL_EPSILON * sqrt(report->norm);
        double step = sqrt(mixer->products[2 * columns(mixer)]);
        double effect = sqrt(fmin(mixer->products[2 * place_of(mixer, 0)], mixer->last_change));
        mixer->amplification = fmax(mixer->amplification, step / (effect + rounding));
    }
    mixer->last_change = report->change;
}

int anderson_mix(anderson *mixer) {
    if (mixer->depth == 0)
        return FNC_OK;
    fnc_decomposition *decomposition = mixer->solution->decomposition;
    TRY(decomposition_reduce(decomposition, record, mixer, FNC_SUM, 2 * columns(mixer) + 1,
                             mixer->products));
    for (int64_t j = 0; j < columns(mixer); j++) {
        int64_t newest = place_of(mixer, 0);
        mixer->gram[newest * mixer->depth + j] = mixer->products[2 * j];
        mixer->gram[j * mixer->depth + newest] = mixer->products[2 * j];
    }
    measure_amplification(mixer);
    find_weights(mixer);
    int status = decomposition_run(
        decomposition, subdomain_visit_codelets,
        &(subdomain_job){.before = extrapolate, .context = mixer, .needs_host = true});
    mixer->iterations++;
    return world_agree(&decomposition->runtime->world, status);
}

int anderson_create(anderson *mixer, fnc_solution *solution, fnc_solution *previous,
                    int64_t depth) {
    *mixer = (anderson){.solution = solution,
                        .previous = previous,
                        .depth = depth,
                        .amplification = depth ? 0 : NAN};
    if (depth == 0)
        return FNC_OK;
    fnc_decomposition *decomposition = solution->decomposition;
    mixer->gram = calloc(depth * (2 * depth + 3) + 1, sizeof(double));
    TRY(world_agree(&decomposition->runtime->world, mixer->gram ? FNC_OK : out_of_memory()));
    mixer->factor = mixer->gram + depth * depth;
    mixer->products = mixer->factor + depth * depth;
    mixer->weights = mixer->products + 2 * depth + 1;
    return solution_borrow(decomposition, (DIFFERENCES + 2 * depth) * solution->fields,
                           ROLE_HISTORY, &mixer->history);
}

void anderson_destroy(anderson *mixer) {
    free(mixer->gram);
}
