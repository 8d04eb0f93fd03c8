/* Tells a file's format by its first bytes. */
#include "apps/common/table/packed.h"
#include "source.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { PEEKED = 256 };

typedef struct known_format {
    const char *start, *name;
    const char *advice; /* NULL where GDAL reads it */
} known_format;

#define TRANSLATE "convert it with gdal_translate -of netCDF"
#define SAVE_AS_TEXT "save the matrix as text, and give --spacing"

static const known_format formats[] = {
    {"II*", "a TIFF", NULL},
    {"II+", "a TIFF", NULL},
    {"DSAA", "a Surfer grid", NULL},
    {"DSBB", "a Surfer grid", NULL},
    {"DSRB", "a Surfer grid", NULL},
    {"EHFA_HEADER", "an Erdas Imagine file", NULL},
    {"<VRTDataset", "a GDAL virtual file, which may name files elsewhere", TRANSLATE},
    {"GRIB", "a GRIB file", TRANSLATE},
    {"\x0E\x03\x13\x01", "an HDF4 file", TRANSLATE},
    {"SQLite format 3", "a GeoPackage or another database", TRANSLATE},
    {"\x93NUMPY", "a NumPy file", SAVE_AS_TEXT},
    {"MATLAB", "a MATLAB file", SAVE_AS_TEXT},
    {"LASF", "a LAS point cloud", "grid it first"},
    {"\x89PNG", "a PNG picture", "use the heights that it shows"},
    {"\xFF\xD8\xFF", "a JPEG picture", "use the heights that it shows"},
    {NULL, NULL, NULL}};

/* A pipe cannot be read twice, so it is taken for text. */
static size_t peek(const char *path, char start[PEEKED]) {
    struct stat facts;
    FILE *file = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "rbe") : NULL;
    size_t size = file ? fread(start, 1, PEEKED, file) : 0;
    if (file)
        fclose(file);
    return size;
}

/* ESRI's .flt and .bil and ENVI's files are bare numbers, with a header beside them. */
static bool has_header_file(const char *path) {
    char header[4096];
    const char *dot = strrchr(path, '.');
    snprintf(header, sizeof header, "%.*s.hdr", (int)(dot ? (size_t)(dot - path) : strlen(path)),
             path);
    return stat(header, &(struct stat){0}) == 0;
}

int raster_read(const char *path, const raster_settings *settings, raster *result) {
    *result = (raster){0};
    char start[PEEKED + 1] = "";
    size_t size = peek(path, start);
    if (memcmp(start, "\x89HDF", 4) == 0 || (memcmp(start, "CDF", 3) == 0 && start[3] <= 5))
        return netcdf_grid_read(path, settings, result);
    if (memcmp(start, "MM\0*", 4) == 0 || memcmp(start, "MM\0+", 4) == 0)
        return gdal_grid_read(path, "a TIFF", settings, result);
    if (memcmp(start, "\0\0\x27\x0A", 4) == 0)
        return INPUT_FAIL("%s: it is a shapefile; grid it first", path);
    for (const known_format *format = formats; format->start; format++)
        if (strncmp(start, format->start, strlen(format->start)) == 0)
            return format->advice
                       ? INPUT_FAIL("%s: it is %s; %s", path, format->name, format->advice)
                       : gdal_grid_read(path, format->name, settings, result);
    bool is_text = strspn(start, "0123456789 \t\r\n+-.,;") >= size || strstr(start, "cols") ||
                   strstr(start, "COLS");
    if (!is_text && !packed_format(start, size) && has_header_file(path))
        return gdal_grid_read(path, "a binary grid with a .hdr file", settings, result);
    text content;
    int status = text_read(path, settings->table.encoding, &content);
    if (!status)
        status = raster_parse(&content, settings, result);
    text_free(&content);
    return status;
}
