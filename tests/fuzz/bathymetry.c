/* libFuzzer target for the text formats of bathymetry, cropping, resampling and gauge lists. */
#include "apps/boussinesq/input/gauge_list.h"

#include <math.h>
#include <stdlib.h>

static const raster_grid over = {{4, 178.5, 0.5}, {3, 0, 5}, UNIT_DEGREES};
static const raster_settings flags[] = {
    {.coordinates = "metres", .positive = "up"},
    {.coordinates = "degrees", .positive = "down", .crop = (const double[]){170, -170, -5, 15}},
    {.over = &over, .no_data = &(const double){5}},
    {.height_unit = "ft"}};

static void check_heights(const double *heights, int64_t count) {
    for (int64_t i = 0; i < count; i++)
        if (fabs(heights[i]) > RASTER_MAX_HEIGHT + 1)
            abort();
}

static void check(const raster *map) {
    const raster_grid *grid = &map->grid;
    if (grid->x.count < 1 || grid->y.count < 1 || !(grid->x.step > 0 && grid->y.step > 0) ||
        !grid->unit)
        abort();
    check_heights(map->heights, grid->x.count * grid->y.count);
    double sampled[12];
    const raster_grid targets[] = {
        over, {raster_axis_divided(grid->x, 4), raster_axis_divided(grid->y, 3), grid->unit}};
    for (int i = 0; i < 2; i++) {
        raster_sample(map, &targets[i], sampled);
        check_heights(sampled, 12);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    text content;
    if (text_decode("input", bytes, size, NULL, &content) != 0)
        return 0;
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
        raster map;
        if (raster_parse(&content, &flags[i], &map) == 0)
            check(&map);
        raster_free(&map);
    }
    gauge_list list;
    if (gauge_list_parse(&content, &flags[0].table, &list) == 0)
        for (size_t i = 0; i < list.count; i++)
            if (!*list.gauges[i].name || !isfinite(list.gauges[i].x) || !isfinite(list.gauges[i].y))
                abort();
    gauge_list_free(&list);
    text_free(&content);
    return 0;
}
