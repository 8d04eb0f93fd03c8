#include "saving.h"

#include <string.h>

static const int64_t format = 1;

_Static_assert(sizeof(dmc_state) == 560 && sizeof(dmc_record) == 40,
               "checkpoints hold these: a change needs a new format, and a reader for the old one");

const resume_rules dmc_resume_rules = {
    .deciding = (const char *const[]){"particles", "scattering-length", "lambda", "walkers",
                                      "timestep", "no-importance", NULL},
    .kept = (const char *const[]){"tuning", "warmup", "blocks", NULL},
    .extent = "steps",
};

static int save(void *user, fnc_slice *slice) {
    dmc_series *series = user;
    series->was_saved = true;
    return fnc_slice_write(slice, &format, sizeof format) ||
           fnc_slice_write(slice, &series->state, sizeof series->state) ||
           fnc_slice_write(slice, series->trace, series->state.steps_done * sizeof(dmc_record));
}

static int load(void *user, const void *slice, size_t size) {
    dmc_series *series = user;
    const size_t trace_start = sizeof format + sizeof series->state;
    if (size < trace_start || memcmp(slice, &format, sizeof format) != 0)
        return fnc_fail("%s is from a later funcentric", series->checkpoint_folder);
    memcpy(&series->state, (const char *)slice + sizeof format, sizeof series->state);
    /* The library goes on to refuse a checkpoint that is past the end. */
    size_t room = dmc_total_steps(series->settings) * sizeof(dmc_record);
    if (series->trace && size - trace_start <= room)
        memcpy(series->trace, (const char *)slice + trace_start, size - trace_start);
    return 0;
}

void dmc_use_checkpoint(dmc_series *series, int index, const run_checkpoint *saving) {
    if (!saving->folder)
        return;
    snprintf(series->checkpoint_folder, sizeof series->checkpoint_folder, "%s/timestep-%d",
             saving->folder, index + 1);
    series->checkpoint = saving->options;
    series->checkpoint.save = save;
    series->checkpoint.load = load;
}
