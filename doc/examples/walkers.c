/* Diffusion Monte Carlo of one particle with H = -laplacian + r^2, whose lowest energy is 3.
 * It spells out every method of a block of walkers, as a program with its own data structure
 * would. particle_filter.c leaves most of them to the library. */
#include <funcentric.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { WALKERS = 4000, STEPS = 3000, WARMUP = 300 };
static const double timestep = 0.01;

typedef struct {
    double position[3], marker;
} walker;

typedef struct {
    walker *all;
    int64_t count;
    double trial_energy;
} walkers;

static double potential(const walker *w) {
    const double *r = w->position;
    return r[0] * r[0] + r[1] * r[1] + r[2] * r[2];
}

static int resize(walkers *block, int64_t count) {
    walker *all = realloc(block->all, (count + 1) * sizeof *all);
    if (!all)
        return fnc_fail("out of memory");
    block->all = all;
    block->count = count;
    return 0;
}

static int create(void *user, void **block) {
    (void)user;
    return !(*block = calloc(1, sizeof(walkers)));
}

static int destroy(void *user, void *block) {
    (void)user;
    free(((walkers *)block)->all);
    free(block);
    return 0;
}

static int len(void *user, void *block, int64_t *count) {
    (void)user;
    *count = ((walkers *)block)->count;
    return 0;
}

/* Diffuses with variance 2 D tau, where D = 1, and weighs by the potential along the way. */
static int move(void *user, void *object, fnc_step *step) {
    (void)user;
    walkers *block = object;
    for (walker *w = block->all; w < block->all + block->count; w++) {
        double before = potential(w);
        for (int axis = 0; axis < 3; axis++)
            w->position[axis] += sqrt(2 * timestep) * fnc_random_normal(fnc_step_random(step));
        w->marker = exp(-timestep * ((before + potential(w)) / 2 - block->trial_energy));
    }
    return 0;
}

static int get_marker(void *user, void *block, int64_t index, double *marker) {
    (void)user;
    *marker = ((walkers *)block)->all[index].marker;
    return 0;
}

static int append(void *user, void *object, int64_t index, int64_t copies) {
    (void)user;
    walkers *block = object;
    int status = resize(block, block->count + copies);
    for (int64_t i = 1; status == 0 && i <= copies; i++)
        block->all[block->count - i] = block->all[index];
    return status;
}

static int delete_walker(void *user, void *object, int64_t index) {
    (void)user;
    walkers *block = object;
    block->all[index] = block->all[--block->count];
    return 0;
}

/* Walkers are spread like the wave function, so their mean potential is the energy. */
static int sample_observables(void *user, void *object, double *sums) {
    (void)user;
    const walkers *block = object;
    for (int64_t i = 0; i < block->count; i++)
        sums[0] += potential(&block->all[i]);
    return 0;
}

/* Steers the population back to its first size. */
static int finalize_timestep(void *user, void *block, const fnc_census *census) {
    (void)user;
    double size = (double)census->new_size;
    ((walkers *)block)->trial_energy = census->observables[0] / size - log(size / WALKERS);
    return 0;
}

/* The trial energy goes along, because the slice may be pasted into a new block. */
static int cut_slice(void *user, void *object, int64_t keep, fnc_slice *slice) {
    (void)user;
    walkers *block = object;
    return fnc_slice_write(slice, &block->trial_energy, sizeof(double)) ||
           fnc_slice_write(slice, block->all + keep, (block->count - keep) * sizeof(walker)) ||
           resize(block, keep);
}

static int paste_slice(void *user, void *object, const void *slice, size_t size) {
    (void)user;
    walkers *block = object;
    const double *numbers = slice;
    int64_t before = block->count, added = (int64_t)((size - sizeof(double)) / sizeof(walker));
    if (resize(block, before + added))
        return 1;
    block->trial_energy = numbers[0];
    memcpy(block->all + before, numbers + 1, added * sizeof(walker));
    return 0;
}

static int initialize(void *user, void *object, int64_t index, int64_t blocks, fnc_random *random) {
    (void)user;
    walkers *block = object;
    int64_t count;
    if (fnc_simple_partitioning(WALKERS, blocks, index, NULL, &count) || resize(block, count))
        return 1;
    for (int64_t i = 0; i < count; i++)
        for (int axis = 0; axis < 3; axis++)
            block->all[i].position[axis] = 2 * fnc_random_uniform(random) - 1;
    return 0;
}

static int finalize(void *user, const fnc_history *history) {
    (void)user;
    double sum = 0, count = 0;
    for (int64_t step = WARMUP; step < fnc_history_steps(history); step++) {
        sum += fnc_history_observables(history, step)[0];
        count += (double)fnc_history_size(history, step);
    }
    printf("energy %.4f\n", sum / count);
    return 0;
}

int main(void) {
    fnc_walker_methods methods = {.size = sizeof methods,
                                  .observables = 1,
                                  .move = move,
                                  .sample_observables = sample_observables,
                                  .finalize_timestep = finalize_timestep,
                                  .get_marker = get_marker,
                                  .len = len,
                                  .append = append,
                                  .delete_walker = delete_walker,
                                  .cut_slice = cut_slice,
                                  .paste_slice = paste_slice,
                                  .create = create,
                                  .destroy = destroy};
    fnc_population_options options = {.size = sizeof options, .thread_safe = 1};
    fnc_runtime *runtime = NULL;
    fnc_runtime_options all_cores = {.size = sizeof all_cores, .launch = FNC_LAUNCH_FOR_THREADS};
    int status = fnc_start(&runtime, &all_cores);
    if (status == FNC_OK)
        status = fnc_time_integration(runtime, initialize, NULL, finalize, &methods, STEPS, NULL,
                                      &options);
    if (status != FNC_OK)
        fprintf(stderr, "%s\n", fnc_error_message());
    fnc_stop(&runtime);
    return status;
}
