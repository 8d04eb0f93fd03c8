/* show_raster prints grids as JSON, one line for each line of standard input. Such a line is a file
 * and perhaps flags of funcentric boussinesq with their values, separated by tabs. */
#include "apps/boussinesq/input/raster.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void read_numbers(char *words, double *values, int count) {
    for (int i = 0; i < count; i++, words += *words != '\0')
        values[i] = strtod(words, &words);
}

static void print_grid(const raster_grid *grid, const double *heights) {
    static const char *const units[] = {"", "degrees", "metres", "km"};
    printf("{\"unit\": \"%s\", \"x\": [%lld, %.17g, %.17g], \"y\": [%lld, %.17g, %.17g], \"z\": [",
           units[grid->unit], (long long)grid->x.count, grid->x.first, grid->x.step,
           (long long)grid->y.count, grid->y.first, grid->y.step);
    for (int64_t i = 0; i < grid->x.count * grid->y.count; i++)
        printf(isnan(heights[i]) ? "%snull" : "%s%.15g", i ? "," : "", heights[i]);
    puts("]}");
}

static void print_resampled(const raster *map, const double shape[2]) {
    raster_grid grid = {raster_axis_divided(map->grid.x, (int64_t)shape[0]),
                        raster_axis_divided(map->grid.y, (int64_t)shape[1]), map->grid.unit};
    double *heights = calloc(grid.x.count * grid.y.count, sizeof *heights);
    if (!heights)
        abort();
    raster_sample(map, &grid, heights);
    print_grid(&grid, heights);
    free(heights);
}

static void show(char *line) {
    raster_settings settings = {0};
    double crop[4], no_data, shape[2] = {0};
    const char *path = strsep(&line, "\t\n");
    for (char *flag, *value; (flag = strsep(&line, "\t\n")) && (value = strsep(&line, "\t\n"));) {
        if (strcmp(flag, "--variable") == 0)
            settings.variable = value;
        if (strcmp(flag, "--coordinates") == 0)
            settings.coordinates = value;
        if (strcmp(flag, "--positive") == 0)
            settings.positive = value;
        if (strcmp(flag, "--height-unit") == 0)
            settings.height_unit = value;
        if (strcmp(flag, "--grid") == 0)
            read_numbers(value, shape, 2);
        if (strcmp(flag, "--crop") == 0) {
            read_numbers(value, crop, 4);
            settings.crop = crop;
        }
        if (strcmp(flag, "--no-data") == 0) {
            read_numbers(value, &no_data, 1);
            settings.no_data = &no_data;
        }
    }
    raster map;
    if (raster_read(path, &settings, &map))
        printf("refused: %s\n", fnc_error_message());
    else if (shape[0] > 0)
        print_resampled(&map, shape);
    else
        print_grid(&map.grid, map.heights);
    raster_free(&map);
}

int main(void) {
    char line[4096];
    while (fgets(line, sizeof line, stdin)) {
        show(line);
        fflush(stdout);
    }
    return 0;
}
