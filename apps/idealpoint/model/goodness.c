#include "goodness.h"

#include "legislature.h"

#include <math.h>
#include <stdlib.h>

static double predictor(const posterior *fit, int64_t member, int64_t vote) {
    double sum = -fit->summaries[posterior_alpha(fit, vote)].mean;
    for (int64_t dim = 0; dim < fit->dims; dim++)
        sum += fit->summaries[posterior_beta(fit, vote, dim)].mean *
               fit->summaries[posterior_x(fit, member, dim)].mean;
    return sum;
}

/* erfc underflows near -38, where the first term of the expansion is good to 0.1 %. */
double log_phi(double x) {
    return x > -35 ? log(erfc(-x * M_SQRT1_2) / 2) : -x * x / 2 - log(-x * sqrt(2 * M_PI));
}

static void add(goodness *sums, goodness more) {
    sums->choices += more.choices;
    sums->errors += more.errors;
    sums->minority += more.minority;
    sums->log_likelihood += more.log_likelihood;
}

int goodness_measure(const vote_matrix *matrix, const posterior *fit, goodness_table *result) {
    *result = (goodness_table){.members = calloc(matrix->members, sizeof(goodness)),
                               .votes = calloc(matrix->votes, sizeof(goodness))};
    if (!result->members || !result->votes)
        return out_of_memory("the measures of fit");
    for (int64_t vote = 0; vote < matrix->votes; vote++) {
        int64_t lead = 0;
        for (int64_t member = 0; member < matrix->members; member++)
            lead += matrix->choices[member * matrix->votes + vote];
        for (int64_t member = 0; member < matrix->members; member++) {
            int8_t choice = matrix->choices[member * matrix->votes + vote];
            if (choice == VOTE_MISSING)
                continue;
            double margin = choice * predictor(fit, member, vote);
            goodness one = {1, margin < 0, choice == (lead > 0 ? VOTE_NAY : VOTE_YEA),
                            log_phi(margin)};
            add(&result->all, one);
            add(&result->members[member], one);
            add(&result->votes[vote], one);
        }
    }
    return 0;
}

void goodness_free(goodness_table *table) {
    free(table->members);
    free(table->votes);
    *table = (goodness_table){0};
}

double goodness_correct_share(goodness sums) {
    return sums.choices ? 1 - (double)sums.errors / (double)sums.choices : NAN;
}

double goodness_error_reduction(goodness sums) {
    return sums.minority ? 1 - (double)sums.errors / (double)sums.minority : NAN;
}

double goodness_mean_probability(goodness sums) {
    return sums.choices ? exp(sums.log_likelihood / (double)sums.choices) : NAN;
}

void cutting_point(const posterior *fit, int64_t vote, double point[MAX_DIMS]) {
    double squares = 0;
    for (int64_t dim = 0; dim < fit->dims; dim++) {
        point[dim] = fit->summaries[posterior_beta(fit, vote, dim)].mean;
        squares += point[dim] * point[dim];
    }
    for (int64_t dim = 0; dim < fit->dims; dim++)
        point[dim] *= fit->summaries[posterior_alpha(fit, vote)].mean / squares;
}
