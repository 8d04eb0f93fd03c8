/* Fractional markers, stopping early, evening out, and blocks leaving a slow rank. */
#include "tests/parallel.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>

typedef struct model {
    int64_t founders; /* all in block 0 */
    double marker;
    int64_t stop_at;
    bool slow;
    pthread_t calling_thread;
    atomic_long moves, strays, largest_block, finalized;
    int64_t last_size, observed, history_steps, last_moves;
} model;

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)blocks, (void)random;
    return fnc_walker_array_resize(walkers, block == 0 ? ((model *)user)->founders : 0);
}

static int move(void *user, void *walkers, fnc_step *step) {
    (void)step;
    model *run = user;
    fnc_walker_array *array = walkers;
    run->moves++;
    run->strays += !pthread_equal(pthread_self(), run->calling_thread);
    if (array->count > run->largest_block)
        run->largest_block = array->count;
    for (int64_t i = 0; i < array->count; i++)
        array->markers[i] *= run->marker;
    sleep_milliseconds(run->slow ? 2 : 0);
    return 0;
}

static int finalize_timestep(void *user, void *walkers, const fnc_census *census) {
    (void)walkers, (void)census;
    ((model *)user)->finalized++;
    return 0;
}

static int observe(void *user, fnc_census *census) {
    model *run = user;
    run->last_size = census->new_size;
    run->last_moves = atomic_exchange(&run->moves, 0);
    census->stop = ++run->observed == run->stop_at;
    return 0;
}

static int finalize(void *user, const fnc_history *history) {
    ((model *)user)->history_steps = fnc_history_steps(history);
    return 0;
}

static bool simulate(model *run, int64_t steps) {
    fnc_walker_methods methods = {.size = sizeof methods,
                                  .walker_size = 1,
                                  .move = move,
                                  .finalize_timestep = finalize_timestep};
    fnc_population_options options = {
        .size = sizeof options, .seed = 5, .blocks = 16, .observe = observe};
    run->calling_thread = pthread_self();
    return fnc_time_integration(runtime, initialize, NULL, finalize, &methods, steps, run,
                                &options) == FNC_OK;
}

int main(void) {
    start_testing();
    bool is_first = fnc_rank(runtime) == 0, is_last = fnc_rank(runtime) == fnc_ranks(runtime) - 1;

    /* Each walker adds a copy with probability 0.3; the bound is four standard deviations. */
    model run = {.founders = 160000, .marker = 1.3};
    bool ran = simulate(&run, 1);
    ok_everywhere(ran && fabs((double)run.last_size - 208000) < 4 * sqrt(160000 * 0.3 * 0.7),
                  "a fractional marker is the expected number of walkers");
    ok_everywhere(run.largest_block == 10000, "uneven blocks are evened out before they move");
    ok_everywhere(run.strays == 0, "callbacks stay on the calling thread unless thread-safe");
    ok_everywhere(sum_over_ranks(run.finalized) == 16, "finalize_timestep sees every block");

    run = (model){.founders = 100, .marker = 1, .stop_at = is_last ? 7 : 0};
    ok_everywhere(simulate(&run, 1000000000) && run.observed == 7 &&
                      run.history_steps == (is_first ? 7 : 0),
                  "one rank's observe stops all ranks after the same step");

    run = (model){.founders = 100, .marker = 1, .history_steps = -1};
    ok_everywhere(simulate(&run, 0) && run.observed == 0 && (!is_first || run.history_steps == 0),
                  "no steps give an empty history");

    if (fnc_ranks(runtime) > 1) {
        run = (model){.founders = 1600, .marker = 1, .slow = is_last};
        ok_everywhere(simulate(&run, 60) && (!is_last || run.last_moves < 16 / fnc_ranks(runtime)),
                      "blocks leave a rank that is far slower than the others");
    }
    return stop_testing();
}
