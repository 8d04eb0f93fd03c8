#include "saving.h"

#include "apps/common/problem_text.h"
#include "subdomains.h"

#include <inttypes.h>
#include <string.h>

enum { FORMAT = 1 };

uint64_t saving_hash_scene(const wave_scene *scene) {
    const wave_problem *problem = &scene->problem;
    const raster_grid *grid = &scene->grid;
    const double axes[] = {grid->x.first, grid->x.step, grid->y.first, grid->y.step, grid->unit};
    size_t size = problem->nx * problem->ny * sizeof(double);
    uint64_t hash = fnc_fingerprint(axes, sizeof axes, 0);
    if (scene->depth)
        hash = fnc_fingerprint(scene->depth, size, hash);
    if (scene->surface)
        hash = fnc_fingerprint(scene->surface, size, hash);
    if (scene->pulses)
        hash = fnc_fingerprint(scene->pulses, problem->maker.pulse_count * sizeof(double), hash);
    for (int64_t i = 0; i < problem->gauge_count; i++) {
        const wave_gauge *gauge = &problem->gauges[i];
        const double place[] = {gauge->x, gauge->y};
        hash = fnc_fingerprint(place, sizeof place, problem_hash_text(gauge->name, hash));
    }
    return hash;
}

static int save(void *user, fnc_slice *slice) {
    wave_saving *saving = user;
    const simulation_state *now = &saving->waves->state;
    if (recorder_spool(saving->recorder))
        return FNC_ERROR_SYSTEM;
    wave_saved_state state = {.format = FORMAT,
                              .continuity_iterations = now->continuity_iterations,
                              .bernoulli_iterations = now->bernoulli_iterations,
                              .initial_volume = now->initial_volume,
                              .initial_displacement = now->initial_displacement,
                              .spool_hash = saving->recorder->log.hash};
    saving->was_saved = true;
    return fnc_slice_write(slice, &state, sizeof state);
}

static int load(void *user, const void *slice, size_t size) {
    wave_saved_state *loaded = &((wave_saving *)user)->loaded;
    if (size == sizeof *loaded)
        memcpy(loaded, slice, size);
    return loaded->format == FORMAT ? 0 : fnc_fail("the checkpoint is from a later funcentric");
}

static void restore_counts(const wave_saved_state *loaded, int64_t steps, simulation_state *state) {
    state->steps = steps;
    state->continuity_iterations = loaded->continuity_iterations;
    state->bernoulli_iterations = loaded->bernoulli_iterations;
    state->initial_volume = loaded->initial_volume;
    state->initial_displacement = loaded->initial_displacement;
}

static int restore_records(wave_saving *saving, const char *folder, int64_t steps) {
    wave_recorder *recorder = saving->recorder;
    if (steps > recorder->plan->steps) {
        fnc_fail("%s holds %" PRId64 " steps, which is more than the %" PRId64 " now asked for",
                 folder, steps, recorder->plan->steps);
        return FNC_ERROR_CHECKPOINT;
    }
    int status = spool_open(&recorder->log, folder);
    if (!status && steps > 0)
        status = recorder_replay(recorder, steps);
    if (!status && recorder->log.hash != saving->loaded.spool_hash) {
        fnc_fail("%s/spool is damaged", folder);
        return FNC_ERROR_CHECKPOINT;
    }
    return status ? status : spool_cut(&recorder->log);
}

int saving_open(wave_saving *saving, run_context *run, simulation *waves, wave_recorder *recorder) {
    *saving = (wave_saving){.waves = waves, .recorder = recorder};
    const char *folder = run->checkpoint.folder;
    fnc_checkpoint_options options = run->checkpoint.options;
    options.save = save;
    options.load = load;
    fnc_solution *carried[] = {waves->eta, waves->psi, waves->flow, waves->records, waves->layers};
    int64_t steps = 0;
    int status = fnc_time_loop_open(
        carried, (int64_t)(sizeof carried / sizeof(fnc_solution *)) - !waves->layers, folder,
        saving, &options, &saving->loop, &steps);
    if (!status)
        status = fnc_agree(run->runtime, run->results ? restore_records(saving, folder, steps) : 0);
    if (status || steps == 0)
        return status ? status : recorder_take(recorder, waves);
    restore_counts(&saving->loaded, steps, &waves->state);
    run_note(run, "Going on from step %" PRId64 ".", steps);
    return 0;
}

int saving_close(wave_saving *saving, const run_context *run, int status) {
    if (!status && run->results)
        fnc_time_loop_expect_bytes(saving->loop,
                                   (size_t)recorder_unspooled_bytes(saving->recorder));
    return fnc_time_loop_close(&saving->loop, status);
}
