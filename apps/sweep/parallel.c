#include "parallel.h"

#include "outcome.h"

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

/* A worker keeps its warden, which was started on that worker's cores. */
static warden *own_warden(sweep_problem *problem) {
    static _Thread_local int number = -1;
    if (number < 0)
        number = problem->wardens_taken++;
    return &problem->wardens[number];
}

static int fail_without_outcome(void) {
    char text[512];
    snprintf(text, sizeof text, STATUS_ERROR "\nnan\n%s\n", fnc_error_message());
    return outcome_fail_with_text(text);
}

static int func(void *user, fnc_call *call) {
    sweep_problem *problem = user;
    char *text;
    int status = warden_ask(own_warden(problem), case_run, &problem->rules, call, &text);
    if (!status && outcome_text_is_ok(text))
        status = fnc_call_set_output(call, text, strlen(text) + 1);
    /* The signal that ends a batch job reaches the program too, which has then not failed. */
    else if (!(status = fnc_call_progress(call, 0)))
        status = text ? outcome_fail_with_text(text) : fail_without_outcome();
    free(text);
    return status;
}

static int finalize(void *user, const fnc_outputs *outputs) {
    sweep_problem *problem = user;
    problem->outcomes = calloc(problem->rules.plan.cases, sizeof *problem->outcomes);
    if (!problem->outcomes)
        return fnc_fail("out of memory");
    for (int64_t index = 0; index < fnc_outputs_count(outputs); index++) {
        const char *text = fnc_outputs_status(outputs, index)
                               ? fnc_outputs_message(outputs, index)
                               : fnc_outputs_get(outputs, index, NULL);
        if (!(problem->outcomes[index] = strdup(text)))
            return fnc_fail("out of memory");
    }
    return 0;
}

int sweep_solve(run_context *run, sweep_problem *problem) {
    problem->wardens = calloc(run->workers, sizeof *problem->wardens);
    int status = fnc_agree(run->runtime, problem->wardens ? 0 : fnc_fail("out of memory"));
    fnc_sweep_options options = {.size = sizeof options,
                                 .seed = run->seed,
                                 .thread_safe = 1,
                                 .keep_going = 1,
                                 .progress = progress_show,
                                 .progress_user = &run->progress,
                                 .checkpoint_folder = run->checkpoint.folder,
                                 .checkpoint_options = &run->checkpoint.options,
                                 .retry_failed = problem->retry_failed};
    if (!status)
        status = fnc_solve_problem(run->runtime, initialize, func, finalize, problem, &options);
    for (int i = 0; problem->wardens && i < problem->wardens_taken; i++)
        warden_dismiss(&problem->wardens[i]);
    free(problem->wardens);
    return status;
}

void sweep_free_outcomes(sweep_problem *problem) {
    for (int64_t index = 0; problem->outcomes && index < problem->rules.plan.cases; index++)
        free(problem->outcomes[index]);
    free(problem->outcomes);
}
