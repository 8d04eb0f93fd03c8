/* Writes gauges.csv and fields.nc as the run goes. Calls that return a status are collective. */
#ifndef APPS_BOUSSINESQ_RECORDER_H
#define APPS_BOUSSINESQ_RECORDER_H

#include "apps/common/csv_writer.h"
#include "fields_file.h"
#include "plan.h"
#include "scene.h"
#include "short_waves.h"
#include "spool.h"

typedef struct wave_recorder {
    fnc_runtime *runtime;
    const wave_problem *problem;
    const wave_plan *plan;
    double *heights; /* at the gauges */

    /* On rank 0 only. */
    double *field;
    fields_file fields;
    csv_writer gauges;
    spool log;                 /* a copy of the rows and surfaces, for a resumed run */
    float *row;                /* of a surface, as the spool holds it */
    int64_t spooled, recorded; /* steps */
    FILE *unspooled;           /* a stream in memory, of the heights that the spool lacks */
    char *unspooled_bytes;
    size_t unspooled_size;
    short_waves too_short;
    double highest; /* anywhere, and its cell; set by recorder_finish */
    int64_t highest_cell;
} wave_recorder;

/* The recorder needs recorder_free after a failure too. */
int recorder_open(wave_recorder *recorder, run_context *run, const wave_scene *scene,
                  const wave_plan *plan);

/* Records the present step: the gauges, and the surface if it is due. */
int recorder_take(wave_recorder *recorder, simulation *waves);

/* Rank 0 alone. Records steps 0 to `last` from the spool, as far as that reaches. */
int recorder_replay(wave_recorder *recorder, int64_t last);

/* Rank 0 alone. Brings the spool up to date and syncs it. A run that never saves is spared this
 * second copy of its results. */
int recorder_spool(wave_recorder *recorder);

/* What recorder_spool would write; 0 on other ranks. */
double recorder_unspooled_bytes(const wave_recorder *recorder);

/* Adds the last surface and the maps of the whole run, and closes the files. */
int recorder_finish(wave_recorder *recorder, simulation *waves);

void recorder_free(wave_recorder *recorder);

#endif
