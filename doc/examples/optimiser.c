/* Finds the least value of a costly function by zooming in. Each round's inputs depend on the last
 * round's outputs, and the same workers serve all the rounds. */
#include <funcentric.h>
#include <math.h>
#include <stdio.h>

enum { POINTS = 16, ROUNDS = 8 };

static int func(void *user, fnc_call *call) {
    (void)user;
    double value = tgamma(*(const double *)fnc_call_input(call, NULL));
    return fnc_call_set_output(call, &value, sizeof value);
}

/* Outputs come in runs, in the order of submission. */
static int find_lowest(fnc_sweep *sweep, int *lowest) {
    double least = INFINITY;
    for (int point = 0; point < POINTS;) {
        const fnc_outputs *run;
        FNC_TRY(fnc_sweep_collect(sweep, INFINITY, &run));
        for (int64_t i = 0; i < fnc_outputs_count(run); i++, point++) {
            double value = *(const double *)fnc_outputs_get(run, fnc_outputs_first(run) + i, NULL);
            *lowest = value < least ? point : *lowest;
            least = fmin(value, least);
        }
    }
    return FNC_OK;
}

static int zoom_in(fnc_sweep *sweep) {
    double from = 0.5, step = 0.2;
    for (int round = 0; round < ROUNDS; round++) {
        for (int point = 0; point < POINTS; point++)
            FNC_TRY(fnc_sweep_submit(sweep, &(double){from + point * step}, sizeof(double), NULL));
        int lowest = 0;
        FNC_TRY(find_lowest(sweep, &lowest));
        from += (lowest - 1) * step;
        step *= 2.0 / (POINTS - 1);
    }
    printf("the gamma function is least at %.6f\n", from);
    return FNC_OK;
}

int main(void) {
    fnc_runtime *runtime = NULL;
    fnc_sweep *sweep = NULL;
    fnc_sweep_options options = {.size = sizeof options, .isolated = 1};
    int status = fnc_start(&runtime, NULL);
    if (status == FNC_OK)
        status = fnc_sweep_open(runtime, func, NULL, &options, &sweep);
    if (status == FNC_OK && fnc_rank(runtime) == 0)
        status = zoom_in(sweep);
    status = fnc_sweep_close(&sweep, status);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
