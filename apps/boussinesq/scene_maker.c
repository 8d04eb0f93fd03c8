/* --maker: where it stands, and the record that it repeats. */
#include "apps/common/table/number.h"
#include "input/columns.h"
#include "model/maker.h"
#include "scene_parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PULSES = 1 << 22 };

static int place_maker(const char *where, wave_scene *scene) {
    wave_problem *problem = &scene->problem;
    wave_maker *maker = &problem->maker;
    for (int side = 0; side < WAVE_SIDES; side++) {
        if (strcmp(where, wave_side_names[side]) != 0)
            continue;
        maker->sends_along_y = side >= WAVE_SOUTH;
        maker->place = maker->sends_along_y ? wave_y(problem, side % 2 * (problem->ny - 1))
                                            : wave_x(problem, side % 2 * (problem->nx - 1));
        return wave_goes_on(problem, side)
                   ? 0
                   : fnc_fail("--maker %s needs that side to be open; see --open-sides", where);
    }
    double point[] = {raster_middle(scene->grid.x), raster_middle(scene->grid.y)};
    maker->sends_along_y = *where == 'y';
    if (!strchr("xy", *where) || where[1] != '=' ||
        !number_parse(where + 2, false, &point[maker->sends_along_y]))
        return fnc_fail("--maker needs west, east, south, north, x=X or y=Y, not '%s'", where);
    FNC_TRY(scene_place_on_grid(scene, "--maker", &point[0], &point[1]));
    maker->place = point[maker->sends_along_y];
    return 0;
}

/* `record` gets the time and the height of each row. */
static int read_rows(const table *sheet, size_t top, double (*record)[2]) {
    char unit[32] = "";
    if (top)
        name_stated_unit(table_cell(sheet, 0, 1), unit);
    const char *const other_times[] = {"min", "minutes", "h", "hr", "hours", "ms", "days"};
    for (size_t i = 0; top && i < sizeof other_times / sizeof *other_times; i++)
        if (text_has_words(table_cell(sheet, 0, 0), other_times[i]))
            return fnc_fail("%s: its times must be in seconds", sheet->name);
    for (size_t row = top; row < sheet->row_count; row++, record++) {
        FNC_TRY(table_number(sheet, row, 0, &(*record)[0]));
        FNC_TRY(table_number(sheet, row, 1, &(*record)[1]));
        (*record)[1] *= *unit ? name_metres_per_height_unit(unit) : 1;
        if (row > top && (*record)[0] < record[-1][0])
            return fnc_fail("%s:%zu: the times must not fall", sheet->name, sheet->lines[row]);
    }
    return 0;
}

/* Linearly, from time 0 on, and finely enough for any wave that the grid holds. */
static int space_evenly(const char *path, double (*record)[2], size_t rows, wave_scene *scene) {
    wave_maker *maker = &scene->problem.maker;
    maker_setting setting = wave_maker_settle(&scene->problem);
    double end = record[rows - 1][0];
    if (!(end > 0))
        return fnc_fail("%s: the record ends before time 0, where the run starts", path);
    maker->interval =
        fmax(fmax(setting.spacing, setting.depth / 4) / sqrt(WAVE_GRAVITY * setting.depth) / 4,
             end / MOST_PULSES);
    maker->pulse_count = (int64_t)(end / maker->interval) + 1;
    if (!(scene->pulses = calloc(maker->pulse_count, sizeof *scene->pulses)))
        return INPUT_NO_MEMORY(path);
    maker->amplitude = 0;
    for (size_t i = 0, row = 0; i < (size_t)maker->pulse_count; i++) {
        double time = (double)i * maker->interval;
        while (row + 2 < rows && record[row + 1][0] <= time)
            row++;
        double span = record[row + 1][0] - record[row][0],
               part = span > 0 ? (time - record[row][0]) / span : 0;
        scene->pulses[i] =
            time < record[0][0] ? 0 : (1 - part) * record[row][1] + part * record[row + 1][1];
        maker->amplitude = fmax(maker->amplitude, fabs(scene->pulses[i]));
    }
    return 0;
}

static int load_series(run_context *run, const wave_request *request, wave_scene *scene) {
    const char *path = request->maker_series;
    table sheet;
    FNC_TRY(table_read(path, &request->reading.table, &sheet));
    size_t top = columns_have_header(&sheet), rows = sheet.row_count - top;
    double(*record)[2] = calloc(rows + 1, sizeof *record);
    int status = sheet.column_count != 2 || rows < 2
                     ? INPUT_FAIL("%s: a record needs two columns, of times and heights", path)
                 : record ? read_rows(&sheet, top, record)
                          : INPUT_NO_MEMORY(path);
    status = status ? status : space_evenly(path, record, rows, scene);
    free(record);
    table_free(&sheet);
    FNC_TRY(status);
    wave_maker *maker = &scene->problem.maker;
    double lost =
        wave_maker_pulses(&scene->problem, scene->pulses, maker->pulse_count, maker->interval);
    if (isnan(lost))
        return INPUT_NO_MEMORY(path);
    maker->pulses = scene->pulses;
    run_note(run, "Read %s: a record of %.6g s, up to %.4g m from still water.", path,
             (double)(maker->pulse_count - 1) * maker->interval, maker->amplitude);
    if (lost > 0.05)
        run_warn(run,
                 "%.0f %% of the energy in %s is in waves too short for this grid and depth, which "
                 "are not made",
                 100 * lost, path);
    return 0;
}

static void warn_of_short_waves(run_context *run, const wave_problem *problem,
                                const maker_setting *setting) {
    double depth = setting->depth, omega = 2 * M_PI / problem->maker.period;
    double length = problem->maker.period *
                    sqrt(WAVE_GRAVITY * depth - problem->epsilon * pow(omega * depth, 2) / 3);
    if (length < 12 * setting->spacing || length < M_PI * depth)
        run_warn(run,
                 "the maker's waves are %.4g m long, which is too short for cells of %.4g m or a "
                 "depth of %.4g m",
                 length, setting->spacing, depth);
}

int scene_add_maker(run_context *run, const wave_request *request, wave_scene *scene) {
    wave_problem *problem = &scene->problem;
    problem->maker = (wave_maker){.amplitude = request->maker_series ? 1 : request->maker_wave[0],
                                  .period = request->maker_series ? 0 : request->maker_wave[1]};
    FNC_TRY(place_maker(request->maker, scene));
    maker_setting setting = wave_maker_settle(problem);
    if (setting.depth == 0)
        return fnc_fail("--maker %s is on land", request->maker);
    if (request->maker_series)
        FNC_TRY(load_series(run, request, scene));
    else
        warn_of_short_waves(run, problem, &setting);
    if (problem->maker.amplitude > setting.depth / 2)
        return fnc_fail(
            "the maker's %.4g m are too high for a depth of %.4g m; heights count from still water",
            problem->maker.amplitude, setting.depth);
    if (setting.deepest > 1.25 * setting.shallowest)
        run_warn(run,
                 "the depth along the maker varies from %.4g to %.4g m, so only long waves get "
                 "their height everywhere",
                 setting.shallowest, setting.deepest);
    return 0;
}
