#include "findings.h"

#include "apps/common/json_values.h"
#include "groups.h"
#include "model/mixing.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { SHOWN_AT_EACH_END = 3 };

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
    double mean;
    int64_t member;
} placed_member;

static int compare_means(const void *left, const void *right) {
    double a = ((const placed_member *)left)->mean, b = ((const placed_member *)right)->mean;
    return (a > b) - (a < b);
}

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
    qsort(order, count, sizeof *order, compare_means);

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

/* Another seed could put a member whose interval holds 0 on the other side, and all else with them.
 */
static void warn_of_anchor(run_context *run, const chamber *house, const posterior *fit,
                           int64_t anchor, int64_t dim) {
    const parameter_summary *x = &fit->summaries[posterior_x(fit, anchor, dim)];
    if (x->q025 > 0)
        return;
    int64_t best = 0;
    for (int64_t member = 1; member < fit->members; member++)
        if (fit->summaries[posterior_x(fit, member, dim)].q025 >
            fit->summaries[posterior_x(fit, best, dim)].q025)
            best = member;
    run_warn(run,
             "--positive cannot settle the sign of dimension %" PRId64 ": %s lies between %.2f and "
             "%.2f in it, so another seed may mirror it. Name a member further out, such as %s (id "
             "%s)%s.",
             dim + 1, chamber_member_name(house, anchor), x->q025, x->q975,
             chamber_member_name(house, best), house->all.members.ids[house->member_source[best]],
             fit->dims > 1 ? "; --positive 'A;B' takes one for each dimension" : "");
}

static void report_goodness(run_context *run, goodness all) {
    double correct = goodness_correct_share(all), apre = goodness_error_reduction(all);
    json_object_set_new(run->summary, "correct", json_from_real(correct));
    json_object_set_new(run->summary, "apre", json_from_real(apre));
    json_object_set_new(run->summary, "gmp", json_from_real(goodness_mean_probability(all)));
    fprintf(run->closing,
            "Choices classified correctly: %.1f%%; APRE %.3f; geometric mean probability %.3f.\n",
            100 * correct, apre, goodness_mean_probability(all));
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
    json_object_set_new(summary, "groups", json_integer(house->group_count));
    json_object_set_new(summary, "draws_per_chain", json_integer(fit->draws));
    json_object_set_new(summary, "max_rhat", json_from_real(points->max_rhat));
    json_object_set_new(summary, "min_ess", json_from_real(points->min_ess));
    json_object_set_new(summary, "median_ess", json_from_real(points->median_ess));
    json_object_set_new(summary, "max_vote_rhat", json_from_real(votes->max_rhat));
    json_object_set_new(summary, "mixed",
                        json_boolean(!points->unmixed && points->min_ess >= LEAST_ESS));
}

int report_findings(run_context *run, const chamber *house, const sampler_settings *sampler,
                    const posterior *fit, goodness overall) {
    mixing points = {0}, votes = {0};
    if (mixing_measure(fit, &points, &votes))
        return FNC_ERROR_MEMORY;
    json_object_set_new(run->summary, "iterations", json_integer(sampler->iterations));
    fill_summary(run->summary, house, fit, &points, &votes);
    for (int64_t dim = 0; dim < fit->dims; dim++)
        if (print_dimension(run->closing, house, fit, dim))
            return FNC_ERROR_MEMORY;
    report_goodness(run, overall);
    if (!isnan(points.max_rhat))
        fprintf(run->closing,
                "Largest R-hat %.3f; effective draws: median %.0f, least %.0f, of %" PRId64 ".\n",
                points.max_rhat, points.median_ess, points.min_ess, fit->chains * fit->draws);
    if (house->truth.x)
        report_coverage(run, house, fit);
    warn_unless_mixed(run, &points, &votes);
    for (int64_t dim = 0; dim < fit->dims; dim++)
        if (sampler->anchors[dim] != SETTING_UNSET)
            warn_of_anchor(run, house, fit, sampler->anchors[dim], dim);
    groups_warn(run, house);
    return 0;
}
