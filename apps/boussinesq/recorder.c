#include "recorder.h"

#include <math.h>
#include <stdlib.h>

/* Enough to tell steps apart, and few enough that 3 * 0.1 is 0.3. */
enum { TIME_DIGITS = 13 };

static bool writes(const wave_recorder *recorder) {
    return fnc_rank(recorder->runtime) == 0;
}

static int put_depth(wave_recorder *recorder) {
    const wave_problem *problem = recorder->problem;
    for (int64_t j = 0; j < problem->ny; j++) {
        for (int64_t i = 0; i < problem->nx; i++) {
            double depth = wave_depth(problem, i, j);
            recorder->field[j * problem->nx + i] = depth > 0 ? depth : NAN;
        }
    }
    return fields_file_put_map(&recorder->fields, MAP_DEPTH, recorder->field);
}

static int open_files(wave_recorder *recorder, results_folder *results, const raster_grid *grid) {
    const wave_problem *problem = recorder->problem;
    recorder->field = calloc(problem->nx * problem->ny, sizeof *recorder->field);
    recorder->row = calloc(problem->nx, sizeof *recorder->row);
    recorder->unspooled = open_memstream(&recorder->unspooled_bytes, &recorder->unspooled_size);
    if (!recorder->field || !recorder->row || !recorder->unspooled)
        return fnc_fail("out of memory for the results");
    if (fields_file_create(&recorder->fields, results_path(results, "fields.nc"), grid) ||
        put_depth(recorder) ||
        csv_writer_open(&recorder->gauges, results_path(results, "gauges.csv")))
        return FNC_ERROR_SYSTEM;
    csv_put_names(&recorder->gauges, "time");
    for (int64_t i = 0; i < problem->gauge_count; i++)
        csv_put_text(&recorder->gauges, problem->gauges[i].name);
    csv_end_row(&recorder->gauges);
    return 0;
}

int recorder_open(wave_recorder *recorder, run_context *run, const wave_scene *scene,
                  const wave_plan *plan) {
    *recorder = (wave_recorder){.runtime = run->runtime, .problem = &scene->problem, .plan = plan};
    recorder->heights = calloc(scene->problem.gauge_count + 1, sizeof *recorder->heights);
    int status = recorder->heights ? 0 : fnc_fail("out of memory for the gauges");
    if (!status && writes(recorder))
        status = open_files(recorder, run->results, &scene->grid);
    return fnc_agree(run->runtime, status);
}

static void put_gauge_row(wave_recorder *recorder, double time) {
    csv_put_rounded(&recorder->gauges, time, TIME_DIGITS);
    for (int64_t i = 0; i < recorder->problem->gauge_count; i++)
        csv_put_real(&recorder->gauges, recorder->heights[i]);
    csv_end_row(&recorder->gauges);
}

static double time_of(const wave_recorder *recorder, int64_t step) {
    return (double)step * recorder->plan->settings.dt;
}

static bool has_surface(const wave_recorder *recorder, int64_t step) {
    return step % recorder->plan->frame_stride == 0;
}

static int add_surface(wave_recorder *recorder, int64_t step) {
    short_waves_look(&recorder->too_short, recorder->problem, recorder->field,
                     time_of(recorder, step), recorder->plan->settings.height);
    return fields_file_add_surface(&recorder->fields, time_of(recorder, step), recorder->field);
}

static int put_surface(wave_recorder *recorder, simulation *waves, int64_t step) {
    int status = simulation_gather(waves, SIMULATION_SURFACE, recorder->field);
    if (!status && writes(recorder))
        status = add_surface(recorder, step);
    return fnc_agree(recorder->runtime, status);
}

static int spool_surface(wave_recorder *recorder, int64_t step) {
    int64_t nx = recorder->problem->nx;
    float *values = (float *)recorder->field;
    if (fields_file_get_surface(&recorder->fields, step / recorder->plan->frame_stride, values))
        return FNC_ERROR_SYSTEM;
    for (int64_t j = 0; j < recorder->problem->ny; j++)
        spool_write(&recorder->log, values + j * nx, nx * sizeof *values);
    return 0;
}

int recorder_spool(wave_recorder *recorder) {
    size_t size = recorder->problem->gauge_count * sizeof(double);
    if (fflush(recorder->unspooled) || ferror(recorder->unspooled))
        return fnc_fail("out of memory for the gauges");
    for (size_t used = 0; recorder->spooled < recorder->recorded;
         recorder->spooled++, used += size) {
        spool_write(&recorder->log, recorder->unspooled_bytes + used, size);
        if (has_surface(recorder, recorder->spooled) && spool_surface(recorder, recorder->spooled))
            return FNC_ERROR_SYSTEM;
    }
    rewind(recorder->unspooled);
    return spool_sync(&recorder->log);
}

double recorder_unspooled_bytes(const wave_recorder *recorder) {
    const wave_problem *problem = recorder->problem;
    double surface = (double)(problem->nx * problem->ny) * sizeof(float);
    return (double)(recorder->recorded - recorder->spooled) *
           ((double)problem->gauge_count * sizeof(double) +
            surface / (double)recorder->plan->frame_stride);
}

static bool unspool_surface(wave_recorder *recorder) {
    int64_t nx = recorder->problem->nx;
    for (int64_t j = 0; j < recorder->problem->ny; j++) {
        if (!spool_read(&recorder->log, recorder->row, nx * sizeof(float)))
            return false;
        for (int64_t i = 0; i < nx; i++)
            recorder->field[j * nx + i] = recorder->row[i];
    }
    return true;
}

int recorder_take(wave_recorder *recorder, simulation *waves) {
    int64_t step = simulation_current_state(waves)->steps, gauges = recorder->problem->gauge_count;
    int status = gauges ? simulation_read_gauges(waves, recorder->heights) : 0;
    if (!status && writes(recorder)) {
        put_gauge_row(recorder, time_of(recorder, step));
        if (recorder->log.file)
            fwrite(recorder->heights, sizeof(double), gauges, recorder->unspooled);
        recorder->recorded = step + 1;
    }
    return status || !has_surface(recorder, step) ? status : put_surface(recorder, waves, step);
}

int recorder_replay(wave_recorder *recorder, int64_t last) {
    size_t size = recorder->problem->gauge_count * sizeof(double);
    int status = 0;
    for (int64_t step = 0; step <= last && !status; step++) {
        if (!spool_read(&recorder->log, recorder->heights, size))
            break;
        put_gauge_row(recorder, time_of(recorder, step));
        if (has_surface(recorder, step) && unspool_surface(recorder))
            status = add_surface(recorder, step);
        recorder->spooled = recorder->recorded = step + 1;
    }
    return status;
}

static int put_map(wave_recorder *recorder, simulation *waves, simulation_field field,
                   fields_map map) {
    int status = simulation_gather(waves, field, recorder->field);
    if (!status && writes(recorder))
        status = fields_file_put_map(&recorder->fields, map, recorder->field);
    return fnc_agree(recorder->runtime, status);
}

static void find_highest(wave_recorder *recorder) {
    recorder->highest = -INFINITY;
    for (int64_t cell = 0; cell < recorder->problem->nx * recorder->problem->ny; cell++) {
        if (recorder->field[cell] > recorder->highest) {
            recorder->highest = recorder->field[cell];
            recorder->highest_cell = cell;
        }
    }
}

int recorder_finish(wave_recorder *recorder, simulation *waves) {
    /* This surface is not spooled, because a run that is extended does not have it. */
    int64_t last = recorder->plan->steps;
    int status = has_surface(recorder, last) ? 0 : put_surface(recorder, waves, last);
    if (!status)
        status = put_map(recorder, waves, SIMULATION_ARRIVAL_TIME, MAP_ARRIVAL_TIME);
    if (!status)
        status = put_map(recorder, waves, SIMULATION_MAX_HEIGHT, MAP_MAX_HEIGHT);
    if (!status && writes(recorder)) {
        find_highest(recorder);
        if (fields_file_close(&recorder->fields) || csv_writer_close(&recorder->gauges))
            status = FNC_ERROR_SYSTEM;
    }
    return fnc_agree(recorder->runtime, status);
}

void recorder_free(wave_recorder *recorder) {
    fields_file_close(&recorder->fields);
    if (recorder->gauges.file)
        csv_writer_close(&recorder->gauges);
    free(recorder->heights);
    free(recorder->field);
    free(recorder->row);
    spool_close(&recorder->log);
    if (recorder->unspooled)
        fclose(recorder->unspooled);
    free(recorder->unspooled_bytes);
}
