#include "saving.h"

#include <math.h>
#include <string.h>

/* Format 1 ends after the trace. */
static const int64_t format = 2;

_Static_assert(sizeof(dmc_state) == 560 && sizeof(dmc_record) == 40 && sizeof(dmc_sample) == 2448,
               "checkpoints hold these: a change needs a new format, and a reader for the old one");

const resume_rules dmc_resume_rules = {
    .deciding = (const char *const[]){"particles", "scattering-length", "lambda", "walkers",
                                      "timestep", "no-importance", NULL},
    .deciding_if_given = (const char *const[]){"pure", "condensate", NULL},
    .growing_list = "timestep",
    .kept = (const char *const[]){"tuning", "warmup", "blocks", NULL},
    .extent = "steps",
};

enum { TRACE, TRAP_ENERGIES, SAMPLES, PARTS };

typedef struct part {
    void *place;
    size_t size;
} part;

static void list_parts(const dmc_series *series, part parts[PARTS]) {
    int64_t steps = series->state.steps_done;
    int64_t samples = dmc_samples_before(series->settings, series->state.timestep, steps);
    parts[TRACE] = (part){series->kept.trace, steps * sizeof(dmc_record)};
    parts[TRAP_ENERGIES] = (part){series->kept.trap_energies, steps * sizeof(double)};
    parts[SAMPLES] = (part){series->kept.samples, samples * sizeof(dmc_sample)};
}

static int save(void *user, fnc_slice *slice) {
    dmc_series *series = user;
    series->was_saved = true;
    FNC_TRY(fnc_slice_write(slice, &format, sizeof format));
    FNC_TRY(fnc_slice_write(slice, &series->state, sizeof series->state));
    part parts[PARTS];
    list_parts(series, parts);
    for (int i = 0; i < PARTS; i++)
        FNC_TRY(fnc_slice_write(slice, parts[i].place, parts[i].size));
    return 0;
}

static int load(void *user, const void *slice, size_t size) {
    dmc_series *series = user;
    const char *bytes = slice;
    size_t used = sizeof format + sizeof series->state;
    int64_t found = 0;
    if (size >= used)
        memcpy(&found, bytes, sizeof found);
    if (found < 1 || found > format)
        return fnc_fail("%s is from a later funcentric", series->checkpoint_folder);
    memcpy(&series->state, bytes + sizeof format, sizeof series->state);
    /* The library goes on to refuse a checkpoint that is past the end. */
    if (!series->kept.trace || series->state.steps_done > dmc_total_steps(series->settings))
        return 0;
    for (int64_t step = 0; step < series->state.steps_done; step++)
        series->kept.trap_energies[step] = NAN;
    part parts[PARTS];
    list_parts(series, parts);
    for (int i = 0; i < (found == 1 ? TRAP_ENERGIES : PARTS); used += parts[i++].size) {
        if (parts[i].size > size - used)
            return fnc_fail("%s is damaged", series->checkpoint_folder);
        memcpy(parts[i].place, bytes + used, parts[i].size);
    }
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
