#include <funcentric.h>
#include <math.h>
#include <stdio.h>

/* Your serial code. It need not be thread-safe. This one finds the period of a pendulum. */
static double period(double amplitude) {
    double angle = amplitude, speed = 0, time = 0, step = 1e-5;
    while (angle > 0) {
        speed -= step * sin(angle);
        angle += step * speed;
        time += step;
    }
    return 4 * time;
}

static int initialize(void *user, fnc_inputs *inputs) {
    return fnc_inputs_set_count(inputs, 300);
}

static int func(void *user, fnc_call *call) {
    double result = period(0.01 * (fnc_call_index(call) + 1));
    return fnc_call_set_output(call, &result, sizeof result);
}

static int finalize(void *user, const fnc_outputs *outputs) {
    for (int i = 0; i < fnc_outputs_count(outputs); i++)
        printf("%.2f %.4f\n", 0.01 * (i + 1), *(const double *)fnc_outputs_get(outputs, i, NULL));
    return 0;
}

int main(void) {
    fnc_runtime *runtime = NULL;
    fnc_sweep_options options = {.size = sizeof options, .isolated = 1};
    int status = fnc_start(&runtime, NULL);
    if (status == FNC_OK)
        status = fnc_solve_problem(runtime, initialize, func, finalize, NULL, &options);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
