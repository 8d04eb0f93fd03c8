/* Grids that GDAL reads. It takes a good part of a second to load, so it is loaded only for them,
 * and the build does not need it. These functions have been the same since GDAL 2. */
#include "source.h"

#include <dlfcn.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OPEN_RASTER = 2, OPEN_WITH_ERRORS = 0x40, READ = 0, FLOAT64 = 7 };
enum { NEWEST_LIBRARY = 50, OLDEST_LIBRARY = 20 };

/* Formats whose data lie in the file itself or beside it. Others can name addresses. */
static const char *const drivers[] = {"GTiff", "GSAG", "GSBG", "GS7BG",
                                      "HFA",   "EHdr", "ENVI", NULL};

typedef struct gdal_grid {
    void *library, *dataset, *band;
    bool is_north_first;
    double no_data, scale, offset;
} gdal_grid;

#define GDAL(grid, result, name, ...) ((result(*)(__VA_ARGS__))dlsym((grid)->library, name))

static void *load_library(void) {
    void *library = dlopen("libgdal.so", RTLD_LAZY);
    for (int version = NEWEST_LIBRARY; !library && version >= OLDEST_LIBRARY; version--) {
        char name[32];
        snprintf(name, sizeof name, "libgdal.so.%d", version);
        library = dlopen(name, RTLD_LAZY);
    }
    return library;
}

static int cannot_read(const char *path, const gdal_grid *grid) {
    return INPUT_FAIL("%s: GDAL cannot read it: %s", path,
                      GDAL(grid, const char *, "CPLGetLastErrorMsg", void)());
}

static int read_row(const raster_source *source, int64_t row, int64_t first, int64_t count,
                    double *values) {
    const gdal_grid *grid = source->content;
    int line = (int)(grid->is_north_first ? source->grid.y.count - 1 - row : row);
    if (GDAL(grid, int, "GDALRasterIO", void *, int, int, int, int, int, void *, int, int, int, int,
             int)(grid->band, READ, (int)first, line, (int)count, 1, values, (int)count, 1, FLOAT64,
                  0, 0))
        return cannot_read(source->name, grid);
    for (int64_t i = 0; i < count; i++)
        values[i] = fabs(values[i] - grid->no_data) <= 1e-7 * fabs(grid->no_data)
                        ? NAN
                        : grid->offset + grid->scale * values[i];
    return 0;
}

static int read_axes(gdal_grid *grid, raster_source *source) {
    double place[6];
    if (GDAL(grid, int, "GDALGetGeoTransform", void *, double *)(grid->dataset, place))
        return INPUT_FAIL("%s: it does not say where its cells are", source->name);
    if (place[2] != 0 || place[4] != 0 || !(place[1] > 0))
        return INPUT_FAIL("%s: its grid is rotated or mirrored; straighten it with gdalwarp",
                          source->name);
    int nx = GDAL(grid, int, "GDALGetRasterXSize", void *)(grid->dataset),
        ny = GDAL(grid, int, "GDALGetRasterYSize", void *)(grid->dataset);
    grid->is_north_first = place[5] < 0;
    source->grid.x = (raster_axis){nx, place[0] + place[1] / 2, place[1]};
    source->grid.y = (raster_axis){
        ny, place[3] + place[5] * (grid->is_north_first ? ny - 0.5 : 0.5), fabs(place[5])};
    return source_check_size(source->name, nx, ny, INFINITY);
}

static int read_unit(const gdal_grid *grid, raster_source *source) {
    const char *description =
        GDAL(grid, const char *, "GDALGetProjectionRef", void *)(grid->dataset);
    void *system = description && *description
                       ? GDAL(grid, void *, "OSRNewSpatialReference", const char *)(description)
                       : NULL;
    if (!system)
        return 0;
    double metres = GDAL(grid, double, "OSRGetLinearUnits", void *, char **)(system, NULL);
    source->grid.unit = GDAL(grid, int, "OSRIsGeographic", void *)(system) ? UNIT_DEGREES
                        : metres == 1                                      ? UNIT_METRES
                        : metres == 1000                                   ? UNIT_KILOMETRES
                        : fabs(metres / 0.3048 - 1) < 1e-5                 ? UNIT_FEET
                                                                           : UNIT_UNKNOWN;
    GDAL(grid, void, "OSRDestroySpatialReference", void *)(system);
    if (!source->grid.unit || strstr(description, "PROJECTION[\"Mercator") ||
        strstr(description, "PROJECTION[\"Equirectangular"))
        return INPUT_FAIL("%s: lengths on its map are not true lengths; convert it with gdalwarp "
                          "-t_srs EPSG:4326",
                          source->name);
    return 0;
}

static int read_band(gdal_grid *grid, const raster_settings *settings, raster_source *source) {
    int bands = GDAL(grid, int, "GDALGetRasterCount", void *)(grid->dataset), has_marker = 0;
    if (bands != 1)
        return INPUT_FAIL("%s: it has %d bands; take the heights out with gdal_translate -b",
                          source->name, bands);
    grid->band = GDAL(grid, void *, "GDALGetRasterBand", void *, int)(grid->dataset, 1);
    double marker =
        GDAL(grid, double, "GDALGetRasterNoDataValue", void *, int *)(grid->band, &has_marker);
    grid->no_data = has_marker && isfinite(marker) ? marker : NAN;
    grid->scale = GDAL(grid, double, "GDALGetRasterScale", void *, int *)(grid->band, NULL);
    grid->offset = GDAL(grid, double, "GDALGetRasterOffset", void *, int *)(grid->band, NULL);
    snprintf(source->height_unit, sizeof source->height_unit, "%s",
             GDAL(grid, const char *, "GDALGetRasterUnitType", void *)(grid->band));
    if (source->grid.unit == UNIT_FEET && !*source->height_unit && !settings->height_unit &&
        !settings->over)
        return INPUT_FAIL("%s: its coordinates are in feet, and its heights could be in feet or "
                          "metres; say which with --height-unit",
                          source->name);
    return 0;
}

int gdal_grid_read(const char *path, const char *format, const raster_settings *settings,
                   raster *result) {
    gdal_grid grid = {.library = load_library()};
    if (!grid.library)
        return INPUT_FAIL(
            "%s: it is %s, which needs GDAL (Debian: gdal-bin); or convert it to NetCDF", path,
            format);
    /* A whole path on this machine cannot be taken for an address. */
    char local[PATH_MAX];
    if (!realpath(path, local) || strncmp(local, "/vsi", 4) == 0)
        return INPUT_FAIL("%s: it is not a local file", path);
    GDAL(&grid, void, "CPLPushErrorHandler", void *)(dlsym(grid.library, "CPLQuietErrorHandler"));
    GDAL(&grid, void, "GDALAllRegister", void)();
    grid.dataset = GDAL(&grid, void *, "GDALOpenEx", const char *, unsigned, const char *const *,
                        void *, void *)(local, OPEN_RASTER | OPEN_WITH_ERRORS, drivers, NULL, NULL);
    if (!grid.dataset)
        return INPUT_FAIL("%s: it is %s that GDAL cannot read: %s", path, format,
                          GDAL(&grid, const char *, "CPLGetLastErrorMsg", void)());
    raster_source source = {.name = path, .read = read_row, .content = &grid};
    snprintf(source.format, sizeof source.format, "%s", format);
    int status = read_axes(&grid, &source) || read_unit(&grid, &source) ||
                         read_band(&grid, settings, &source)
                     ? FNC_ERROR_CALLBACK
                     : source_load(&source, settings, result);
    GDAL(&grid, void, "GDALClose", void *)(grid.dataset);
    return status;
}
