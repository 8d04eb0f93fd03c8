/* Which parabolas a x^2 + b x + 5 dip below zero between x = 0 and 10?
 * Run it as ./parabola on all cores, or under mpirun on many nodes. */
#include <funcentric.h>
#include <stdio.h>

enum { VALUES = 100, POINTS = 50 };

typedef struct {
    double a, b;
} pair;

static int initialize(void *user, fnc_inputs *inputs) {
    (void)user;
    for (int i = 0; i < VALUES; i++)
        for (int j = 0; j < VALUES; j++) {
            pair input = {-1 + 2.0 * i / (VALUES - 1), -1 + 2.0 * j / (VALUES - 1)};
            if (fnc_inputs_add(inputs, &input, sizeof input))
                return 1;
        }
    return 0;
}

static int func(void *user, fnc_call *call) {
    const pair *p = fnc_call_input(call, NULL);
    double c = *(const double *)user, lowest = c;
    for (int k = 0; k < POINTS; k++) {
        double x = 10.0 * k / (POINTS - 1), y = p->a * x * x + p->b * x + c;
        lowest = y < lowest ? y : lowest;
    }
    return fnc_call_set_output(call, &lowest, sizeof lowest);
}

static int finalize(void *user, const fnc_outputs *outputs) {
    (void)user;
    int count = 0;
    for (int64_t i = 0; i < fnc_outputs_count(outputs); i++)
        count += *(const double *)fnc_outputs_get(outputs, i, NULL) < 0;
    printf("%d parabolas dip below zero\n", count);
    return 0;
}

int main(void) {
    double c = 5;
    fnc_runtime *runtime = NULL;
    fnc_sweep_options options = {.size = sizeof options, .thread_safe = 1};
    fnc_runtime_options all_cores = {.size = sizeof all_cores, .launch = FNC_LAUNCH_FOR_THREADS};
    int status = fnc_start(&runtime, &all_cores);
    if (status == FNC_OK)
        status = fnc_solve_problem(runtime, initialize, func, finalize, &c, &options);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
