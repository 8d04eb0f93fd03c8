/* Prints where each rank's calls really ran, for machine.py. */
#include <funcentric.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

enum { CALLS = 100 };

typedef struct sighting {
    int64_t rank, cpu;
} sighting;

static int initialize(void *user, fnc_inputs *inputs) {
    (void)user;
    return fnc_inputs_set_count(inputs, CALLS);
}

static int look(void *runtime, fnc_call *call) {
    usleep(2000);
    sighting seen = {fnc_rank(runtime), sched_getcpu()};
    return fnc_call_set_output(call, &seen, sizeof seen);
}

static int print(void *runtime, const fnc_outputs *outputs) {
    for (int64_t i = 0; i < CALLS; i++) {
        const sighting *seen = fnc_outputs_get(outputs, i, NULL);
        printf("ran=%d@%d\n", (int)seen->rank, (int)seen->cpu);
    }
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++)
        printf("workers=%d\ncores=%s\n", (int)fnc_rank_workers(runtime, rank),
               fnc_rank_cores(runtime, rank));
    printf("used=%d of %d\n", (int)fnc_used_cores(runtime), (int)fnc_total_cores(runtime));
    printf("scheduler=%s\n", fnc_scheduler(runtime));
    if (fnc_launch_advice(runtime))
        printf("advice=%s\n", fnc_launch_advice(runtime));
    return 0;
}

/* The argument may be "threads", "isolated" or "plain". */
int main(int argc, char **argv) {
    const char *style = argc > 1 ? argv[1] : "threads";
    fnc_runtime *runtime;
    fnc_sweep_options options = {
        .size = sizeof options, .thread_safe = *style == 't', .isolated = *style == 'i'};
    if (fnc_start(&runtime, NULL) ||
        fnc_solve_problem(runtime, initialize, look, print, runtime, &options)) {
        printf("error=%s\n", fnc_error_message());
        return 1;
    }
    return fnc_stop(&runtime);
}
