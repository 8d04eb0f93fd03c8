#include "apps/common/csv_writer.h"
#include "files.h"
#include "model/settings.h"

#include <funcentric.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The draws are single precision. */
enum { DIGITS = 7, NAME_SIZE = 32, MAX_COLUMNS = 16 * (MAX_DIMS + 1) };

static const char *const estimate_columns[] = {"mean", "sd", "q025", "q975", "rhat", "ess", NULL};
static const char *const rank_columns[] = {"rank_median", "rank_q025", "rank_q975", NULL};

/* The columns that follow those of the input. */
typedef struct column_list {
    char names[MAX_COLUMNS][NAME_SIZE];
    int count;
} column_list;

/* Adds PREFIX_SUFFIX for each suffix, with the number of a dimension after the prefix if not 0. */
static void add_columns(column_list *own, const char *prefix, int dim,
                        const char *const *suffixes) {
    for (; *suffixes; suffixes++)
        snprintf(own->names[own->count++], NAME_SIZE, "%s%.0d_%s", prefix, dim, *suffixes);
}

static void add_names(column_list *own, const char *const *names) {
    for (; *names; names++)
        snprintf(own->names[own->count++], NAME_SIZE, "%s", *names);
}

static bool is_own(const column_list *own, const char *name) {
    for (int i = 0; i < own->count; i++)
        if (strcmp(own->names[i], name) == 0)
            return true;
    return false;
}

static bool is_in_input(const rollcall_list *list, const char *name) {
    for (size_t i = 0; i < list->column_count; i++)
        if (strcmp(list->column_names[i], name) == 0)
            return true;
    return false;
}

/* An input column that has the name of one of ours becomes input_NAME, or else input2_NAME... */
static void put_input_name(csv_writer *csv, const rollcall_list *list, const column_list *own,
                           const char *name) {
    char renamed[2 * NAME_SIZE];
    if (is_own(own, name)) {
        snprintf(renamed, sizeof renamed, "input_%s", name);
        for (int number = 2; is_in_input(list, renamed); number++)
            snprintf(renamed, sizeof renamed, "input%d_%s", number, name);
        name = renamed;
    }
    csv_put_text(csv, name);
}

static int begin_table(csv_writer *csv, const char *path, const rollcall_list *list,
                       const column_list *own) {
    if (csv_writer_open(csv, path))
        return FNC_ERROR_SYSTEM;
    csv_put_names(csv, "id,name");
    for (size_t i = 0; i < list->column_count; i++)
        put_input_name(csv, list, own, list->column_names[i]);
    for (int i = 0; i < own->count; i++)
        csv_put_text(csv, own->names[i]);
    csv_end_row(csv);
    return 0;
}

static void put_labels(csv_writer *csv, const rollcall_list *list, int64_t entry) {
    csv_put_text(csv, list->ids[entry]);
    csv_put_text(csv, list->names[entry]);
    for (size_t i = 0; i < list->column_count; i++)
        csv_put_text(csv, list->cells[entry * list->column_count + i]);
}

static void put_estimate(csv_writer *csv, const parameter_summary *estimate) {
    const double values[] = {estimate->mean, estimate->sd,   estimate->q025,
                             estimate->q975, estimate->rhat, estimate->ess};
    for (size_t i = 0; i < sizeof values / sizeof *values; i++)
        csv_put_rounded(csv, values[i], DIGITS);
}

static void put_goodness(csv_writer *csv, goodness sums) {
    csv_put_rounded(csv, goodness_correct_share(sums), DIGITS);
    csv_put_rounded(csv, goodness_error_reduction(sums), DIGITS);
    csv_put_rounded(csv, goodness_mean_probability(sums), DIGITS);
}

/* The angle is that of the cutting line from the first axis, from 0 to 180 degrees. */
static void put_cut(csv_writer *csv, const posterior *fit, int64_t vote) {
    double point[MAX_DIMS];
    cutting_point(fit, vote, point);
    for (int64_t dim = 0; dim < fit->dims; dim++)
        csv_put_rounded(csv, point[dim], DIGITS);
    const parameter_summary *beta = &fit->summaries[posterior_beta(fit, vote, 0)];
    if (fit->dims == 2)
        csv_put_rounded(csv, 90 + atan(beta[1].mean / beta[0].mean) * 180 / M_PI, DIGITS);
}

int write_members(const char *path, const chamber *house, const posterior *fit,
                  const goodness_table *goodness) {
    column_list own = {{"votes"}, 1};
    for (int dim = 1; dim <= fit->dims; dim++) {
        add_columns(&own, "dim", dim, estimate_columns);
        add_columns(&own, "dim", dim, rank_columns);
    }
    add_names(&own, (const char *const[]){"correct", "apre", "gmp",
                                          house->group_count > 1 ? "linked_group" : NULL, NULL});
    csv_writer csv;
    if (begin_table(&csv, path, &house->all.members, &own))
        return FNC_ERROR_SYSTEM;
    for (int64_t member = 0; member < fit->members; member++) {
        const vote_tally *tally = &house->member_tallies[member];
        put_labels(&csv, &house->all.members, house->member_source[member]);
        csv_put_integer(&csv, tally->yeas + tally->nays);
        for (int64_t dim = 0; dim < fit->dims; dim++) {
            int64_t parameter = posterior_x(fit, member, dim);
            put_estimate(&csv, &fit->summaries[parameter]);
            csv_put_integer(&csv, fit->ranks[parameter].median);
            csv_put_integer(&csv, fit->ranks[parameter].q025);
            csv_put_integer(&csv, fit->ranks[parameter].q975);
        }
        put_goodness(&csv, goodness->members[member]);
        if (house->group_count > 1)
            csv_put_integer(&csv, house->groups[member]);
        csv_end_row(&csv);
    }
    return csv_writer_close(&csv);
}

int write_votes(const char *path, const chamber *house, const posterior *fit,
                const goodness_table *goodness) {
    column_list own = {{"yeas", "nays"}, 2};
    add_columns(&own, "alpha", 0, estimate_columns);
    for (int dim = 1; dim <= fit->dims; dim++)
        add_columns(&own, "beta", dim, estimate_columns);
    add_names(&own, (const char *const[]){"correct", "pre", "gmp", NULL});
    for (int dim = 1; dim <= fit->dims; dim++)
        snprintf(own.names[own.count++], NAME_SIZE, "cut%d", dim);
    add_names(&own, (const char *const[]){fit->dims == 2 ? "cut_angle" : NULL, NULL});
    csv_writer csv;
    if (begin_table(&csv, path, &house->all.votes, &own))
        return FNC_ERROR_SYSTEM;
    for (int64_t vote = 0; vote < fit->votes; vote++) {
        put_labels(&csv, &house->all.votes, house->vote_source[vote]);
        csv_put_integer(&csv, house->vote_tallies[vote].yeas);
        csv_put_integer(&csv, house->vote_tallies[vote].nays);
        put_estimate(&csv, &fit->summaries[posterior_alpha(fit, vote)]);
        for (int64_t dim = 0; dim < fit->dims; dim++)
            put_estimate(&csv, &fit->summaries[posterior_beta(fit, vote, dim)]);
        put_goodness(&csv, goodness->votes[vote]);
        put_cut(&csv, fit, vote);
        csv_end_row(&csv);
    }
    return csv_writer_close(&csv);
}

/* One row for each entry kept: `alpha` unless it is NULL, then its `dims` numbers in `vectors`. */
typedef struct truth_table {
    const rollcall_list *list;
    const int64_t *source;
    int64_t rows, dims;
    const char *vector_name;
    const double *alpha, *vectors;
} truth_table;

static int write_truth(const char *path, const truth_table *table) {
    column_list own = {{"alpha"}, table->alpha ? 1 : 0};
    for (int dim = 1; dim <= table->dims; dim++)
        snprintf(own.names[own.count++], NAME_SIZE, "%s%d", table->vector_name, dim);
    csv_writer csv;
    if (begin_table(&csv, path, table->list, &own))
        return FNC_ERROR_SYSTEM;
    for (int64_t row = 0; row < table->rows; row++) {
        int64_t entry = table->source[row];
        put_labels(&csv, table->list, entry);
        if (table->alpha)
            csv_put_rounded(&csv, table->alpha[entry], DIGITS);
        for (int64_t dim = 0; dim < table->dims; dim++)
            csv_put_rounded(&csv, table->vectors[entry * table->dims + dim], DIGITS);
        csv_end_row(&csv);
    }
    return csv_writer_close(&csv);
}

int write_true_members(const char *path, const chamber *house) {
    return write_truth(path, &(truth_table){.list = &house->all.members,
                                            .source = house->member_source,
                                            .rows = house->kept.members,
                                            .dims = house->truth.dims,
                                            .vector_name = "dim",
                                            .vectors = house->truth.x});
}

int write_true_votes(const char *path, const chamber *house) {
    return write_truth(path, &(truth_table){.list = &house->all.votes,
                                            .source = house->vote_source,
                                            .rows = house->kept.votes,
                                            .dims = house->truth.dims,
                                            .vector_name = "beta",
                                            .alpha = house->truth.alpha,
                                            .vectors = house->truth.beta});
}
