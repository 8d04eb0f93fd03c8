/* Making and freeing a population and its blocks. */
#include "lib/population/population.h"

#include "lib/balance/round.h"
#include "lib/base/guard.h"
#include "lib/base/options.h"
#include "lib/population/array.h"
#include "lib/population/device.h"
#include "lib/population/weights.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

GUARDED_1(call_create, void **)
GUARDED_1(call_destroy, void *)

enum { DEFAULT_BLOCKS = 64, MOST_BLOCKS = 1 << 24 };
static const double default_threshold_factor = 1.5, default_resample_below = 0.5;
/* Blocks are light to move, and their costs may drift within a few steps. */
static const balance_policy eagerly = {.shortest_window = 3e-3, .least_gain = 0.02};

int population_block_error(const population *walkers, walker_block *block) {
    return unit_error(walkers->runtime, &block->unit, "block");
}

walker_block *population_block(const population *walkers, int64_t index) {
    unit_fetch(walkers->runtime, &walkers->blocks[index]->unit);
    return walkers->blocks[index];
}

/* The user's methods can only copy a block by cutting it and pasting it back. */
int population_copy_block(void *context, const parcel_route *route, fnc_slice *parcel) {
    population *walkers = context;
    walker_block *block = population_block(walkers, route->from_unit);
    error_clear();
    unit_pack(&block->unit, parcel);
    if (block->unit.result == 0)
        starpu_data_unpack(block->unit.handle, parcel->bytes, parcel->size);
    return population_block_error(walkers, block);
}

int population_make_block(population *walkers, int64_t index, walker_block **result) {
    population_model *model = &walkers->model;
    walker_block *block = calloc(1, sizeof *block);
    if (!block)
        return out_of_memory();
    *block = (walker_block){.unit.index = index, .model = model};
    error_clear();
    unit_called(&block->unit, "create",
                model->methods.walker_size > 0
                    ? array_create(model->methods.walker_size, &block->walkers)
                    : call_create(model->methods.create, model->user, &block->walkers));
    int status = population_block_error(walkers, block);
    if (status != FNC_OK) {
        free(block);
        return status;
    }
    *result = block;
    return FNC_OK;
}

int population_free_block(const population *walkers, walker_block *block) {
    const population_model *model = &walkers->model;
    error_clear();
    unit_called(&block->unit, "destroy",
                call_destroy(model->methods.destroy, model->user, block->walkers));
    int status = population_block_error(walkers, block);
    free(block->branchings);
    sums_free(&block->observables);
    free(block->weights.logs);
    free(block);
    return status;
}

int population_add_block(population *walkers, int64_t index) {
    TRY(population_make_block(walkers, index, &walkers->blocks[index]));
    unit_register(&walkers->blocks[index]->unit, &block_packing);
    return FNC_OK;
}

int population_remove_block(population *walkers, int64_t index) {
    walker_block *block = population_block(walkers, index);
    walkers->blocks[index] = NULL;
    starpu_data_unregister(block->unit.handle);
    return population_free_block(walkers, block);
}

int population_run_round(population *walkers, int64_t count, unsigned devices) {
    round_plan plan = {.codelets = walkers_codelets,
                       .job = &walkers->model,
                       .thread_safe = walkers->options.thread_safe,
                       .unit_name = "block",
                       .devices = devices};
    return round_run(walkers->runtime, &plan, walkers->own, count);
}

void population_work_on_blocks(population *walkers, int (*work)(walker_block *block)) {
    if (walkers->error.status != FNC_OK)
        return;
    int64_t count = 0;
    for (int64_t index = 0; index < walkers->model.blocks; index++)
        if (walkers->blocks[index]) {
            walkers->blocks[index]->step_seconds = walkers->blocks[index]->unit.seconds;
            walkers->own[count++] = &walkers->blocks[index]->unit;
        }
    walkers->model.in_place_of_step = work;
    population_note(walkers, population_run_round(walkers, count, 0));
    walkers->model.in_place_of_step = NULL;
    for (int64_t i = 0; i < count; i++)
        walkers->own[i]->seconds = walkers->own[i]->kind_seconds[ON_CPU] =
            ((walker_block *)walkers->own[i])->step_seconds;
}

static const char *missing_method(const population_model *model) {
    const fnc_walker_methods *methods = &model->methods;
    const struct {
        const char *name;
        bool present, only_for_default_step;
    } needs[] = {{"initialize", model->initialize, false},
                 {"move", methods->move, true},
                 {"get_marker", methods->get_marker || model->weighted, true},
                 {"append", methods->append, !model->weighted},
                 {"delete_walker", methods->delete_walker, !model->weighted},
                 {"len", methods->len, false},
                 {"cut_slice", methods->cut_slice, false},
                 {"paste_slice", methods->paste_slice, false},
                 {"create", methods->create || methods->walker_size > 0, false},
                 {"destroy", methods->destroy, false}};
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++)
        if (!needs[i].present &&
            (!needs[i].only_for_default_step || model->do_timestep == fnc_do_timestep))
            return needs[i].name;
    return NULL;
}

static int read_methods(population_model *model, const fnc_walker_methods *given) {
    fnc_walker_methods *methods = &model->methods;
    TRY(OPTIONS_READ(fnc_walker_methods, methods, given, SIZE_UP_TO(fnc_walker_methods, move),
                     SIZE_UP_TO(fnc_walker_methods, destroy)));
    if (methods->observables < 0 || methods->walker_size < 0)
        return fail(FNC_ERROR_ARGUMENT, "observables and walker_size cannot be negative");
    if (methods->sample_observables && methods->observables == 0)
        return fail(FNC_ERROR_ARGUMENT,
                    "sample_observables needs `observables`, the number of sums that it adds to");
    if (methods->sample_weighted && (methods->observables == 0 || !model->weighted))
        return fail(FNC_ERROR_ARGUMENT, "sample_weighted needs `observables`, and `weighted`");
    for (int64_t i = 0; methods->reductions && i < methods->observables; i++)
        if ((unsigned)methods->reductions[i] > FNC_MEAN ||
            (methods->reductions[i] == FNC_MEAN && model->weighted && !methods->sample_weighted))
            return fail(FNC_ERROR_ARGUMENT,
                        "each of `reductions` must be an fnc_reduction, and a weighted FNC_MEAN "
                        "needs sample_weighted");
    if (methods->walker_size > 0 && (methods->create || methods->destroy))
        return fail(FNC_ERROR_ARGUMENT,
                    "with walker_size, the library creates and destroys blocks");
    if (methods->walker_size > 0)
        array_complete_methods(methods);
    const char *missing = missing_method(model);
    return missing ? fail(FNC_ERROR_ARGUMENT, "fnc_time_integration needs %s", missing) : FNC_OK;
}

static int read_options(fnc_population_options *options, const fnc_population_options *given) {
    TRY(OPTIONS_READ(fnc_population_options, options, given,
                     SIZE_UP_TO(fnc_population_options, checkpoint_options),
                     SIZE_UP_TO(fnc_population_options, opencl)));
    if (options->blocks == 0)
        options->blocks = DEFAULT_BLOCKS;
    if (options->threshold_factor == 0)
        options->threshold_factor = default_threshold_factor;
    if (options->blocks < 0 || options->blocks > MOST_BLOCKS)
        return fail(FNC_ERROR_ARGUMENT, "blocks must be from 1 to %d", MOST_BLOCKS);
    if (!(options->threshold_factor >= 1))
        return fail(FNC_ERROR_ARGUMENT, "threshold_factor must be at least 1");
    if (options->max_walkers < 0)
        return fail(FNC_ERROR_ARGUMENT, "max_walkers cannot be negative");
    if (!(options->resample_below <= 1) || (options->resample_below != 0 && !options->weighted))
        return fail(FNC_ERROR_ARGUMENT,
                    "resample_below is a share of at most 1, and needs `weighted`");
    if (options->resample_below == 0)
        options->resample_below = default_resample_below;
    if (options->weighted && options->opencl)
        return fail(FNC_ERROR_ARGUMENT, "a weighted population cannot have an OpenCL variant");
    return FNC_OK;
}

static int read_arguments(population *walkers, const fnc_walker_methods *methods, int64_t steps,
                          const fnc_population_options *options) {
    population_model *model = &walkers->model;
    TRY(read_options(&walkers->options, options));
    if ((model->weighted = walkers->options.weighted)) {
        model->before_step = weights_before_step;
        model->after_step = weights_after_step;
    }
    TRY(read_methods(model, methods));
    if (walkers->options.keep_walkers && (!model->methods.walker_size || !walkers->keeps_history))
        return fail(FNC_ERROR_ARGUMENT, "keep_walkers needs walker_size, and finalize");
    walkers->history.observables = model->methods.observables;
    walkers->history.weighted = model->weighted;
    TRY(population_use_variant(model, &walkers->options));
    if (steps < 0)
        return fail(FNC_ERROR_ARGUMENT, "the number of steps cannot be negative");
    model->blocks = walkers->options.blocks;
    model->max_walkers = walkers->options.max_walkers;
    walkers->blocks = calloc(model->blocks, sizeof(walker_block *));
    walkers->own = calloc(model->blocks, sizeof(work_unit *));
    walkers->counts = calloc(model->blocks, sizeof *walkers->counts);
    walkers->routes = calloc(model->blocks, sizeof *walkers->routes);
    walkers->sums = calloc((size_t)model->methods.observables + 1, sizeof *walkers->sums);
    walkers->shares = calloc(model->blocks, sizeof *walkers->shares);
    bool allocated = walkers->shares && walkers->blocks && walkers->own && walkers->counts &&
                     walkers->routes && walkers->sums;
    return allocated ? FNC_OK : out_of_memory();
}

uint64_t population_reductions_digest(const population *walkers) {
    const fnc_walker_methods *methods = &walkers->model.methods;
    uint64_t digest = 0;
    for (int64_t i = 0; methods->reductions && i < methods->observables; i++)
        digest = fnc_fingerprint(&(char){(char)methods->reductions[i]}, 1, digest);
    return digest;
}

static int check_same_problem(const population *walkers, int64_t steps) {
    const fnc_population_options *options = &walkers->options;
    const fnc_walker_methods *methods = &walkers->model.methods;
    const world *ranks = &walkers->runtime->world;
    const int64_t shape[] = {options->blocks,
                             options->max_walkers,
                             methods->observables,
                             methods->walker_size,
                             walkers->keeps_history,
                             !options->weighted,
                             population_shows_final_walkers(walkers),
                             population_shows_final_walkers(walkers) && options->observe};
    const double shares[] = {options->threshold_factor, options->resample_below};
    uint64_t digest = fnc_fingerprint(shares, sizeof shares, population_reductions_digest(walkers));
    TRY(world_check_same(ranks, options->seed, "seeds"));
    TRY(world_check_same(ranks, steps, "numbers of steps"));
    return world_check_same(ranks, fnc_fingerprint(shape, sizeof shape, digest),
                            "options or walker methods");
}

int population_create(population *walkers, const fnc_walker_methods *methods, int64_t steps,
                      const fnc_population_options *options) {
    fnc_runtime *runtime = walkers->runtime;
    population_model *model = &walkers->model;
    model->step = STARTING_STEP;
    TRY(world_agree(&runtime->world, read_arguments(walkers, methods, steps, options)));
    TRY(check_same_problem(walkers, steps));
    TRY(roster_create(&walkers->roster, runtime, model->blocks, walkers->options.thread_safe,
                      eagerly));
    TRY(roster_set_width(&walkers->roster,
                         model->methods.observables + (model->weighted ? WEIGHT_SUMS : 0)));
    for (int64_t index = 0; index < model->blocks && walkers->error.status == FNC_OK; index++)
        if (roster_is_mine(&walkers->roster, index))
            population_note(walkers, population_add_block(walkers, index));
    return FNC_OK;
}

int population_destroy(population *walkers) {
    saved_error error = {0};
    for (int64_t index = 0; walkers->blocks && index < walkers->model.blocks; index++)
        if (walkers->blocks[index])
            error_save(&error, population_remove_block(walkers, index));
    checkpoint_close(&walkers->store);
    history_free(&walkers->history);
    roster_destroy(&walkers->roster);
    free(walkers->model.variant);
    free(walkers->blocks);
    free(walkers->own);
    free(walkers->counts);
    free(walkers->routes);
    free(walkers->sums);
    free(walkers->shares);
    return error_raise(&error);
}

void population_note(population *walkers, int status) {
    /* The exchange that fails on another rank's error brings that error's step with it. */
    if (status != FNC_OK && walkers->error.status == FNC_OK && walkers->model.step != STARTING_STEP)
        fnc_fail("step %" PRId64 ": %s", walkers->model.step, fnc_error_message());
    error_save(&walkers->error, status);
}
