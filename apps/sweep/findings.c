#include "findings.h"

#include "apps/common/csv_writer.h"
#include "outcome.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CASES_SHOWN = 5, SECONDS_DIGITS = 6 };

typedef struct findings {
    json_t *names; /* of the outputs, as keys in the order first printed */
    int64_t failed, skipped, remarkable;
} findings;

static void show_case(run_context *run, const case_rules *rules, int64_t index,
                      const outcome *ending) {
    fprintf(run->closing, "Case %" PRId64 ": %s%s%s", index, ending->status,
            ending->remark[0] ? "; " : "", ending->remark);
    const char *kinds[] = {"err", "out"};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        char path[PATH_MAX + 32];
        snprintf(path, sizeof path, "%s/%" PRId64 ".%s", rules->folder, index, kinds[i]);
        if (access(path, F_OK) == 0) {
            fprintf(run->closing, "; see %s", path);
            break;
        }
    }
    fputc('\n', run->closing);
}

static int survey(run_context *run, const sweep_problem *problem, findings *found) {
    int status = 0;
    for (int64_t index = 0; index < problem->rules.plan.cases && !status; index++) {
        outcome ending;
        status = outcome_from_text(problem->outcomes[index], &ending);
        if (!status && json_object_update(found->names, ending.outputs))
            status = fnc_fail("out of memory");
        bool skipped = strcmp(ending.status, STATUS_SKIPPED) == 0;
        bool failed = !skipped && strcmp(ending.status, STATUS_OK) != 0;
        found->skipped += skipped;
        found->failed += failed;
        if ((failed || ending.remark[0]) && found->remarkable++ < CASES_SHOWN)
            show_case(run, &problem->rules, index, &ending);
        json_decref(ending.outputs);
    }
    if (found->remarkable > CASES_SHOWN)
        fprintf(run->closing, "... and %" PRId64 " more.\n", found->remarkable - CASES_SHOWN);
    return status;
}

/* An output named like another column gets "output_" in front until it is unlike any. */
static int put_output_heading(csv_writer *csv, const study *plan, const json_t *names,
                              const char *name) {
    char *heading = strdup(name);
    for (bool taken = study_has_column(plan, name); heading && taken;) {
        char *shorter = heading;
        if (asprintf(&heading, "output_%s", shorter) < 0)
            heading = NULL;
        free(shorter);
        taken = heading && (study_has_column(plan, heading) || json_object_get(names, heading));
    }
    csv_put_text(csv, heading);
    int status = heading ? 0 : fnc_fail("out of memory");
    free(heading);
    return status;
}

static int put_header(csv_writer *csv, const study *plan, json_t *names) {
    csv_put_names(csv, "index");
    for (size_t i = 0; i < plan->parameter_count; i++)
        csv_put_text(csv, plan->parameters[i].name);
    csv_put_names(csv, "status,seconds");
    const char *name;
    json_t *unused;
    json_object_foreach(names, name, unused) {
        if (put_output_heading(csv, plan, names, name))
            return FNC_ERROR_MEMORY;
    }
    csv_end_row(csv);
    return 0;
}

static int put_row(csv_writer *csv, const sweep_problem *problem, json_t *names, int64_t index) {
    const study *plan = &problem->rules.plan;
    outcome ending;
    int status = outcome_from_text(problem->outcomes[index], &ending);
    csv_put_integer(csv, index);
    for (size_t i = 0; i < plan->parameter_count; i++)
        csv_put_text(csv, study_value(&plan->parameters[i], index));
    csv_put_text(csv, ending.status);
    csv_put_rounded(csv, ending.seconds, SECONDS_DIGITS);
    const char *name;
    json_t *unused;
    json_object_foreach(names, name, unused) {
        csv_put_text(csv, json_string_value(json_object_get(ending.outputs, name)));
    }
    csv_end_row(csv);
    json_decref(ending.outputs);
    return status;
}

static int write_table(run_context *run, const sweep_problem *problem, json_t *names) {
    csv_writer csv;
    if (csv_writer_open(&csv, results_path(run->results, "results.csv")))
        return FNC_ERROR_SYSTEM;
    int status = put_header(&csv, &problem->rules.plan, names);
    for (int64_t index = 0; index < problem->rules.plan.cases && !status; index++)
        status = put_row(&csv, problem, names, index);
    return csv_writer_close(&csv) || status ? FNC_ERROR_SYSTEM : 0;
}

int sweep_report(run_context *run, const sweep_problem *problem) {
    int64_t cases = problem->rules.plan.cases;
    findings found = {.names = json_object()};
    int status = survey(run, problem, &found);
    if (!status)
        status = write_table(run, problem, found.names);
    json_object_set_new(run->summary, "cases", json_integer(cases));
    json_object_set_new(run->summary, "failed", json_integer(found.failed));
    json_object_set_new(run->summary, "skipped", json_integer(found.skipped));
    int64_t outputs = (int64_t)json_object_size(found.names);
    fprintf(run->closing,
            "%" PRId64 " of %" PRId64 " case%s succeeded, with %" PRId64 " output%s.\n",
            cases - found.failed - found.skipped, cases, plural(cases), outputs, plural(outputs));
    if (found.skipped)
        fprintf(run->closing, "--max-failures was reached, so %" PRId64 " did not run.\n",
                found.skipped);
    if (found.failed || found.skipped)
        snprintf(run->shortfall, sizeof run->shortfall, "%" PRId64 " of %" PRId64 " case%s failed",
                 found.failed, cases, plural(cases));
    json_decref(found.names);
    return status;
}
