#include "parallel.h"

#include "outcome.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A case needs only its index. Listing its values lets the library see ranks that disagree. */
static int initialize(void *user, fnc_inputs *inputs) {
    const study *plan = &((const sweep_problem *)user)->rules.plan;
    char *values = NULL;
    size_t size;
    FILE *stream = open_memstream(&values, &size);
    if (!stream)
        return fnc_fail("out of memory");
    int status = 0;
    for (int64_t index = 0; index < plan->cases && !status; index++) {
        fseek(stream, 0, SEEK_SET);
        for (size_t i = 0; i < plan->parameter_count; i++)
            fprintf(stream, "%s%c", study_value(&plan->parameters[i], index), '\0');
        status = fflush(stream) ? fnc_fail("out of memory") : fnc_inputs_add(inputs, values, size);
    }
    fclose(stream);
    free(values);
    return status;
}

static int func(void *user, fnc_call *call) {
    const sweep_problem *problem = user;
    char *text = case_run(&problem->rules, call);
    int status;
    if (text && outcome_text_is_ok(text))
        status = fnc_call_set_output(call, text, strlen(text) + 1);
    /* The signal that ends a batch job reaches the program too, which has then not failed. */
    else if (!(status = fnc_call_progress(call, 0)))
        status = outcome_fail_with_text(text ? text : STATUS_ERROR "\nnan\nout of memory\n");
    free(text);
    return status;
}

static char *outcome_of(const fnc_outputs *outputs, int64_t index) {
    int status = fnc_outputs_status(outputs, index);
    const char *reason = fnc_outputs_message(outputs, index);
    if (status != FNC_ERROR_CRASHED)
        return strdup(status ? reason : fnc_outputs_get(outputs, index, NULL));
    outcome lost = {STATUS_ERROR, .seconds = NAN};
    snprintf(lost.remark, sizeof lost.remark, "the process that watched over it was lost: %s",
             reason);
    return outcome_to_text(&lost);
}

static int finalize(void *user, const fnc_outputs *outputs) {
    sweep_problem *problem = user;
    problem->outcomes = calloc(problem->rules.plan.cases, sizeof *problem->outcomes);
    if (!problem->outcomes)
        return fnc_fail("out of memory");
    for (int64_t index = 0; index < fnc_outputs_count(outputs); index++)
        if (!(problem->outcomes[index] = outcome_of(outputs, index)))
            return fnc_fail("out of memory");
    return 0;
}

int sweep_solve(run_context *run, sweep_problem *problem) {
    fnc_sweep_options options = {.size = sizeof options,
                                 .seed = run->seed,
                                 .isolated = 1,
                                 .keep_going = 1,
                                 .progress = run->progress,
                                 .progress_user = run,
                                 .checkpoint_folder = run->checkpoint.folder,
                                 .checkpoint_options = &run->checkpoint.options,
                                 .retry_failed = problem->retry_failed};
    return fnc_solve_problem(run->runtime, initialize, func, finalize, problem, &options);
}

void sweep_free_outcomes(sweep_problem *problem) {
    for (int64_t index = 0; problem->outcomes && index < problem->rules.plan.cases; index++)
        free(problem->outcomes[index]);
    free(problem->outcomes);
}
