/* Tells a file's format by its first bytes. */
#include "source.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* A pipe cannot be read twice, so it is taken for text. */
static void peek(const char *path, char start[4]) {
    struct stat facts;
    FILE *file = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file || fread(start, 1, 4, file) != 4)
        memset(start, 0, 4);
    if (file)
        fclose(file);
}

int raster_read(const char *path, const raster_settings *settings, raster *result) {
    *result = (raster){0};
    char start[4];
    peek(path, start);
    if (memcmp(start, "\x89HDF", 4) == 0 || (memcmp(start, "CDF", 3) == 0 && start[3] <= 5))
        return netcdf_grid_read(path, settings, result);
    if (memcmp(start, "II*\0", 4) == 0 || memcmp(start, "MM\0*", 4) == 0)
        return INPUT_FAIL("%s: it is a TIFF; convert it with gdal_translate -of netCDF", path);
    text content;
    int status = text_read(path, settings->table.encoding, &content);
    if (!status)
        status = raster_parse(&content, settings, result);
    text_free(&content);
    return status;
}
