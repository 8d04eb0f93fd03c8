/* No walker is lost or duplicated under random births and deaths, evening out and forced
 * migration, and the bits do not depend on where blocks are. */
#include "tests/parallel.h"
#include "tests/population/lineage.h"

enum { STEPS = 25, FOUNDERS = 400, TRIALS = 4 };

typedef struct trial {
    uint64_t seed;
    int64_t blocks;
    int64_t sizes[STEPS];
    double sums[STEPS][SUMS];
    bool history_agrees, sizes_follow;
} trial;

static int initialize(void *user, void *walkers, int64_t block, int64_t blocks,
                      fnc_random *random) {
    (void)random;
    return family_found(walkers, FOUNDERS, ((trial *)user)->seed, block, blocks);
}

static int observe(void *user, fnc_census *census) {
    trial *run = user;
    int64_t step = census->step;
    run->sizes[step] = census->new_size;
    memcpy(run->sums[step], census->observables, sizeof run->sums[step]);
    run->sizes_follow &= census->old_size == (step ? run->sizes[step - 1] : FOUNDERS);
    return 0;
}

static int finalize(void *user, const fnc_history *history) {
    trial *run = user;
    run->history_agrees = fnc_history_steps(history) == STEPS && !fnc_history_size(history, STEPS);
    for (int step = 0; step < STEPS; step++)
        run->history_agrees &=
            fnc_history_size(history, step) == run->sizes[step] &&
            fnc_history_observables(history, step)[NOISE_SUM] == run->sums[step][NOISE_SUM];
    return 0;
}

static bool simulate(trial *run, const char *balance, bool thread_safe) {
    setenv("FUNCENTRIC_BALANCE", balance, 1);
    fnc_population_options options = {.size = sizeof options,
                                      .seed = run->seed,
                                      .blocks = run->blocks,
                                      .thread_safe = thread_safe,
                                      .threshold_factor = 1.2,
                                      .observe = observe};
    run->sizes_follow = true;
    return fnc_time_integration(runtime, initialize, NULL, finalize, &family_methods, STEPS, run,
                                &options) == FNC_OK &&
           run->sizes_follow && run->history_agrees == (fnc_rank(runtime) == 0);
}

/* The same lives, followed in one plain list. */
static bool matches_plain_list(const trial *run) {
    enum { MOST = 20 * FOUNDERS };
    static uint64_t names[MOST], next[MOST];
    int64_t count = FOUNDERS;
    for (int64_t i = 0; i < count; i++)
        names[i] = scramble(run->seed, i, 9);
    for (int step = 0; step < STEPS; step++) {
        int64_t born = 0;
        double sum = 0;
        for (int64_t i = 0; i < count; i++)
            for (int64_t child = 0; child < fate(names[i], step) && born < MOST; child++) {
                next[born] = child ? scramble(names[i], step, child) : names[i];
                sum += name_digest(next[born++]);
            }
        memcpy(names, next, born * sizeof *names);
        count = born;
        if (run->sizes[step] != count || run->sums[step][NAME_SUM] != sum)
            return false;
    }
    return true;
}

static bool same_noise(const trial *a, const trial *b) {
    for (int step = 0; step < STEPS; step++)
        if (a->sums[step][NOISE_SUM] != b->sums[step][NOISE_SUM])
            return false;
    return true;
}

int main(void) {
    start_testing();
    const int64_t block_counts[TRIALS] = {1, 3, 64, 700};
    for (int i = 0; i < TRIALS; i++) {
        trial still = {.seed = 100 + i, .blocks = block_counts[i]}, shuffled = still;
        bool ran = simulate(&still, "off", false);
        int64_t migrations = fnc_migrations(runtime);
        ran &= simulate(&shuffled, "shuffle", true);
        bool migrated = fnc_migrations(runtime) > migrations;
        ok_everywhere(ran && matches_plain_list(&still) && matches_plain_list(&shuffled),
                      "%d blocks: every walker is accounted for at every step", (int)still.blocks);
        ok_everywhere(migrated == (fnc_ranks(runtime) > 1) && same_noise(&still, &shuffled),
                      "%d blocks: migration and threads change no bit", (int)still.blocks);
    }
    return stop_testing();
}
