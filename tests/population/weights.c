/* Weighted populations. A walker is a number that names its first ancestor. */
#include "tests/parallel.h"

#include <math.h>
#include <string.h>

enum { SIZE = 60, BLOCKS = 7, MEAN = 0, LARGEST, LEAST, SUM, OBSERVABLES };

typedef struct trial {
    fnc_population_options options;
    int64_t steps, stop_step;
    double (*log_weight)(double name, fnc_step *step);
    bool sets_markers;
    /* The results. */
    double walkers[SIZE], weights[SIZE], visited[SIZE], observables[OBSERVABLES];
    double effective_size, log_normaliser;
    int64_t visits;
} trial;

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)user, (void)random;
    int64_t first, count;
    FNC_TRY(fnc_simple_partitioning(SIZE, blocks, block, &first, &count));
    FNC_TRY(fnc_walker_array_resize(walkers, count));
    for (int64_t i = 0; i < count; i++)
        ((double *)((fnc_walker_array *)walkers)->walkers)[i] = (double)(first + i);
    return 0;
}

static int move(void *user, void *walkers, fnc_step *step) {
    const trial *run = user;
    fnc_walker_array *array = walkers;
    for (int64_t i = 0; i < array->count; i++) {
        fnc_step_log_weights(step)[i] = run->log_weight(((double *)array->walkers)[i], step);
        array->markers[i] += run->sets_markers;
    }
    return 0;
}

static int sample(void *user, void *walkers, fnc_step *step) {
    (void)user;
    const fnc_walker_array *array = walkers;
    double *values = fnc_step_observables(step);
    for (int64_t i = 0; i < array->count; i++) {
        double name = ((double *)array->walkers)[i];
        values[MEAN] += fnc_step_weights(step)[i] * name;
        values[LARGEST] = fmax(values[LARGEST], -1 - name);
        values[LEAST] = fmin(values[LEAST], 1 + name);
        values[SUM] += name;
    }
    return 0;
}

static int visit(void *user, void *walkers, int64_t block, const double *weights) {
    (void)block;
    trial *run = user;
    const fnc_walker_array *array = walkers;
    for (int64_t i = 0; i < array->count && run->visits < SIZE; i++)
        run->visited[run->visits++] = ((double *)array->walkers)[i] * weights[i];
    return 0;
}

static int observe(void *user, fnc_census *census) {
    if (census->step + 1 == ((trial *)user)->stop_step)
        fnc_request_stop();
    return census->new_size == SIZE ? 0 : fnc_fail("the size has changed");
}

static int finalize(void *user, const fnc_history *history) {
    trial *run = user;
    int64_t count, last = run->steps - 1;
    const double *walkers = fnc_history_walkers(history, &count);
    if (count != SIZE)
        return fnc_fail("%d walkers were kept", (int)count);
    memcpy(run->walkers, walkers, sizeof run->walkers);
    memcpy(run->weights, fnc_history_weights(history), sizeof run->weights);
    memcpy(run->observables, fnc_history_observables(history, last), sizeof run->observables);
    run->effective_size = fnc_history_effective_size(history, last);
    run->log_normaliser = fnc_history_log_normaliser(history, last);
    return 0;
}

static int integrate(trial *run) {
    fnc_walker_methods methods = {.size = sizeof methods,
                                  .observables = OBSERVABLES,
                                  .walker_size = sizeof(double),
                                  .move = move,
                                  .reductions =
                                      (fnc_reduction[]){FNC_MEAN, FNC_MAX, FNC_MIN, FNC_SUM},
                                  .sample_weighted = sample};
    fnc_population_options options = run->options;
    options.size = sizeof options;
    options.weighted = options.keep_walkers = 1;
    options.blocks = BLOCKS;
    options.visit = visit;
    options.observe = observe;
    run->visits = 0;
    FNC_TRY(fnc_time_integration(runtime, initialize, NULL, finalize, &methods, run->steps, run,
                                 &options));
    return fnc_broadcast(runtime, run->walkers, sizeof *run - offsetof(trial, walkers));
}

/* Some blocks have no weight at all, and exp() of these would overflow. */
static double share_of(double name) {
    return name < 20 || fmod(name, 3) == 0 ? 0 : name * name * name;
}

static double at_first(double name, fnc_step *step) {
    return fnc_step_index(step) == 0 ? 5000 + log(share_of(name)) : 0;
}

static double total_share(int power) {
    double total = 0;
    for (int name = 0; name < SIZE; name++)
        total += pow(share_of(name), power);
    return total;
}

static void test_normalising(void) {
    trial run = {.options.resample_below = -1, .steps = 3, .log_weight = at_first};
    bool is_right = integrate(&run) == FNC_OK;
    double total = total_share(1), mean = 0;
    for (int name = 0; name < SIZE; name++) {
        is_right &= run.walkers[name] == name &&
                    fabs(run.weights[name] - share_of(name) / total) < 1e-12 &&
                    run.visited[name] == name * run.weights[name];
        mean += name * share_of(name) / total;
    }
    ok_everywhere(is_right, "the final walkers and their weights are kept and visited in order");
    ok_everywhere(fabs(run.log_normaliser - 5000 - log(total / SIZE)) < 1e-9 &&
                      fabs(run.effective_size - total * total / total_share(2)) < 1e-9,
                  "the normalising constant and the effective size");
    ok_everywhere(fabs(run.observables[MEAN] - mean) < 1e-9 && run.observables[LARGEST] == -1 &&
                      run.observables[LEAST] == 1 &&
                      run.observables[SUM] == SIZE * (SIZE - 1) / 2.0,
                  "a weighted mean, a maximum, a minimum and a sum");
}

/* Systematic resampling gives the floor or the ceiling of the expected count, so a count's variance
 * is f (1 - f) for the fraction f. The bound is 4 errors, for 27 counts. */
static void test_resampling(void) {
    enum { SEEDS = 300 };
    double means[SIZE] = {0}, total = total_share(1);
    bool is_tight = true, is_unbiased = true;
    for (int seed = 0; seed < SEEDS; seed++) {
        trial run = {
            .options = {.seed = seed, .resample_below = 1}, .steps = 2, .log_weight = at_first};
        int counts[SIZE] = {0};
        is_tight &= integrate(&run) == FNC_OK && run.effective_size == SIZE &&
                    fabs(run.log_normaliser - 5000 - log(total / SIZE)) < 1e-9;
        for (int i = 0; i < SIZE; i++)
            counts[(int)run.walkers[i]]++;
        for (int name = 0; name < SIZE; name++) {
            is_tight &= fabs(counts[name] - SIZE * share_of(name) / total) < 1;
            means[name] += (double)counts[name] / SEEDS;
        }
    }
    for (int name = 0; name < SIZE; name++) {
        double expected = SIZE * share_of(name) / total, part = fmod(expected, 1);
        is_unbiased &= fabs(means[name] - expected) <= 4 * sqrt(part * (1 - part) / SEEDS);
    }
    ok_everywhere(is_tight, "each walker gets within one copy of its share, at the exact size");
    ok_everywhere(is_unbiased, "and its share on average");
}

static double at_random(double name, fnc_step *step) {
    return 0.6 * fnc_random_normal(fnc_step_random(step)) + 0.002 * name;
}

static uint64_t bits_of(const trial *run) {
    return fnc_fingerprint(run->walkers, sizeof *run - offsetof(trial, walkers), 0);
}

static void test_same_bits(void) {
    trial whole = {.steps = 40, .log_weight = at_random}, broken = whole;
    bool has_run = integrate(&whole) == FNC_OK;
    char folder[64];
    make_folder(folder);
    setenv("FUNCENTRIC_BALANCE", "shuffle", 1);
    broken.options = (fnc_population_options){.thread_safe = 1, .checkpoint_folder = folder};
    for (broken.stop_step = 1; broken.stop_step < 30; broken.stop_step += 7)
        has_run &= integrate(&broken) == FNC_STOPPED;
    broken.stop_step = 0;
    ok_everywhere(has_run && integrate(&broken) == FNC_OK && bits_of(&broken) == bits_of(&whole) &&
                      (fnc_migrations(runtime) > 0) == (fnc_ranks(runtime) > 1),
                  "migration, threads and resuming change no bit");
    setenv("FUNCENTRIC_BALANCE", "off", 1);
    remove_folder(folder);
}

static double fault;

static double faulty(double name, fnc_step *step) {
    return fnc_step_index(step) == 2 && (name == 50 || fault < 0) ? fault : 0;
}

static void test_failures(void) {
    const struct {
        double value;
        const char *text;
    } faults[] = {{NAN, "step 2: the log-weight of walker 6 is NaN"},
                  {INFINITY, "step 2: the log-weight of walker 6 is infinite"},
                  {-INFINITY, "step 2: every weight is zero"}};
    trial run = {.steps = 5, .log_weight = faulty};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        fault = faults[i].value;
        ok_everywhere(failed_with(integrate(&run), FNC_ERROR_NUMERICAL, faults[i].text), "%s",
                      faults[i].text);
    }
    run.sets_markers = true;
    ok_everywhere(failed_with(integrate(&run), FNC_ERROR_ARGUMENT, "cannot set markers"),
                  "markers are refused");
    run.options.resample_below = 30;
    ok_everywhere(failed_with(integrate(&run), FNC_ERROR_ARGUMENT, "a share of at most 1"),
                  "a count is not taken for a share");
}

int main(void) {
    start_testing();
    setenv("FUNCENTRIC_BALANCE", "off", 1);
    test_normalising();
    test_resampling();
    test_same_bits();
    test_failures();
    return stop_testing();
}
