#include "findings.h"

#include "apps/common/json_values.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* The limit for a single quantity is usually 1.01, but the largest of many hundred R-hats passes
 * that by chance alone. */
#define MOST_RHAT 1.05
#define LEAST_ESS 100.0

enum { SHOWN_AT_EACH_END = 3 };

/* Of a run of parameters. */
typedef struct mixing {
    double max_rhat, min_ess, median_ess;
    int64_t count, unmixed;
    bool undefined; /* some R-hat is NaN, which counts as unmixed */
} mixing;

static int compare_reals(const void *left, const void *right) {
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static int measure_mixing(const parameter_summary *estimates, int64_t count, mixing *result) {
    double *ess = calloc(count, sizeof *ess);
    if (!ess)
        return fnc_fail("out of memory");
    *result = (mixing){.max_rhat = NAN, .count = count};
    for (int64_t i = 0; i < count; i++) {
        result->max_rhat = fmax(result->max_rhat, estimates[i].rhat);
        result->unmixed += !(estimates[i].rhat <= MOST_RHAT);
        result->undefined |= isnan(estimates[i].rhat) != 0;
        ess[i] = isnan(estimates[i].ess) ? 0 : estimates[i].ess;
    }
    qsort(ess, count, sizeof *ess, compare_reals);
    result->min_ess = ess[0];
    result->median_ess = (ess[(count - 1) / 2] + ess[count / 2]) / 2;
    free(ess);
    return 0;
}

static void warn_unless_mixed(run_context *run, const mixing *points, const mixing *votes) {
    if (points->unmixed)
        run_warn(run,
                 "the chains have not mixed: R-hat is above %g%s for %" PRId64 " of %" PRId64
                 " ideal points. Do not rely on these results; run again with more --iterations.",
                 MOST_RHAT, points->undefined ? " or undefined" : "", points->unmixed,
                 points->count);
    else if (points->min_ess < LEAST_ESS)
        run_warn(run,
                 "the chains have not mixed well: one ideal point rests on only %.0f effective "
                 "draws. Run again with more --iterations.",
                 points->min_ess);
    else if (votes->unmixed)
        run_warn(run,
                 "the ideal points have mixed, but R-hat is above %g for %" PRId64 " of %" PRId64
                 " vote parameters. To rely on votes.csv, run again with more --iterations.",
                 MOST_RHAT, votes->unmixed, votes->count);
}

typedef struct placed_member {
    double mean; /* first, so that compare_reals orders these */
    int64_t member;
} placed_member;

static void print_member(FILE *out, const char *place, const chamber *house, const posterior *fit,
                         int64_t member, int64_t dim) {
    const parameter_summary *x = &fit->summaries[posterior_x(fit, member, dim)];
    fprintf(out, "  %-10s%7.2f  %6.2f to %5.2f  %s\n", place, x->mean, x->q025, x->q975,
            chamber_member_name(house, member));
}

static int print_dimension(FILE *out, const chamber *house, const posterior *fit, int64_t dim) {
    int64_t count = fit->members;
    placed_member *order = calloc(count, sizeof *order);
    if (!order)
        return fnc_fail("out of memory");
    for (int64_t member = 0; member < count; member++)
        order[member] = (placed_member){fit->summaries[posterior_x(fit, member, dim)].mean, member};
    qsort(order, count, sizeof *order, compare_reals);

    fprintf(out, "Dimension %" PRId64 "    mean    95%% interval  member\n", dim + 1);
    for (int64_t i = 0; i < count; i++) {
        const char *place = i == 0           ? "lowest"
                            : i == count - 1 ? "highest"
                            : i == count / 2 ? "median"
                                             : "";
        if (*place || i < SHOWN_AT_EACH_END || i >= count - SHOWN_AT_EACH_END)
            print_member(out, place, house, fit, order[i].member, dim);
    }
    free(order);
    return 0;
}

static void report_coverage(run_context *run, const chamber *house, const posterior *fit) {
    int64_t covered = 0, count = fit->members * fit->dims;
    for (int64_t member = 0; member < fit->members; member++) {
        for (int64_t dim = 0; dim < fit->dims; dim++) {
            const parameter_summary *x = &fit->summaries[posterior_x(fit, member, dim)];
            double truth = house->truth.x[house->member_source[member] * fit->dims + dim];
            covered += x->q025 <= truth && truth <= x->q975;
        }
    }
    double coverage = (double)covered / (double)count;
    json_object_set_new(run->summary, "coverage", json_real(coverage));
    fprintf(run->closing,
            "The 95%% intervals hold %" PRId64 " of the %" PRId64 " true ideal points (%.1f%%).\n",
            covered, count, 100 * coverage);
}

static void fill_summary(json_t *summary, const chamber *house, const posterior *fit,
                         const mixing *points, const mixing *votes) {
    int64_t dropped_members = (int64_t)house->all.members.count - fit->members;
    int64_t dropped_votes = (int64_t)house->all.votes.count - fit->votes;
    json_object_set_new(summary, "members", json_integer(fit->members));
    json_object_set_new(summary, "votes", json_integer(fit->votes));
    json_object_set_new(summary, "observed", json_integer(house->observed));
    json_object_set_new(summary, "dropped_members", json_integer(dropped_members));
    json_object_set_new(summary, "dropped_votes", json_integer(dropped_votes));
    json_object_set_new(summary, "draws_per_chain", json_integer(fit->draws));
    json_object_set_new(summary, "max_rhat", json_from_real(points->max_rhat));
    json_object_set_new(summary, "min_ess", json_from_real(points->min_ess));
    json_object_set_new(summary, "median_ess", json_from_real(points->median_ess));
    json_object_set_new(summary, "max_vote_rhat", json_from_real(votes->max_rhat));
    json_object_set_new(summary, "mixed",
                        json_boolean(!points->unmixed && points->min_ess >= LEAST_ESS));
}

int report_findings(run_context *run, const chamber *house, const posterior *fit) {
    int64_t first_of_votes = posterior_beta(fit, 0, 0);
    mixing points = {0}, votes = {0};
    if (measure_mixing(fit->summaries, first_of_votes, &points) ||
        measure_mixing(fit->summaries + first_of_votes, fit->parameters - first_of_votes, &votes))
        return FNC_ERROR_MEMORY;
    fill_summary(run->summary, house, fit, &points, &votes);
    for (int64_t dim = 0; dim < fit->dims; dim++)
        if (print_dimension(run->closing, house, fit, dim))
            return FNC_ERROR_MEMORY;
    if (!isnan(points.max_rhat))
        fprintf(run->closing,
                "Largest R-hat %.3f; effective draws: median %.0f, least %.0f, of %" PRId64 ".\n",
                points.max_rhat, points.median_ess, points.min_ess, fit->chains * fit->draws);
    if (house->truth.x)
        report_coverage(run, house, fit);
    warn_unless_mixed(run, &points, &votes);
    return 0;
}
