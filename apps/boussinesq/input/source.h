/* What the reader of each format hands to the code that they share. Private to this folder. */
#ifndef APPS_BOUSSINESQ_INPUT_SOURCE_H
#define APPS_BOUSSINESQ_INPUT_SOURCE_H

#include "raster.h"

/* How far a coordinate may lie from its place, in cells: files round them, or hold floats. */
#define SOURCE_JITTER 0.15

typedef enum source_sign {
    SIGN_UNSTATED,
    SIGN_UP,
    SIGN_DOWN,
    SIGN_CALLED_DEPTH /* a name that files use with either sign */
} source_sign;

typedef struct raster_source raster_source;
struct raster_source {
    const char *name;
    raster_grid grid;
    source_sign sign;
    char height_unit[32]; /* as the file states it, or empty */
    char format[96];
    /* Reads part of a row; rows count from the south. No data is NaN. */
    int (*read)(const raster_source *source, int64_t row, int64_t first, int64_t count,
                double *values);
    void *content;
};

/* Settles the coordinates, crops, and settles the sign and unit of the heights. */
int source_load(raster_source *source, const raster_settings *settings, raster *result);

/* Gives a text format its content: every cell of the grid, NaN at first. The caller frees it. */
int source_allocate(raster_source *source);

/* Fails if a grid of this size passes the limits. */
int source_check_size(const char *name, double columns, double rows, double most_cells);

bool esri_is_recognised(const text *content);
int esri_parse(const text *content, const raster_settings *settings, raster_source *source);
int matrix_parse(const text *content, const raster_settings *settings, raster_source *source);
int xyz_parse(const text *content, const table_options *options, raster_source *source);
int netcdf_grid_read(const char *path, const raster_settings *settings, raster *result);

/* `format` names what the file seems to be, for a refusal. */
int gdal_grid_read(const char *path, const char *format, const raster_settings *settings,
                   raster *result);

/* Whether the word is in a list that ends with NULL, in any letter case. */
bool word_is_among(const char *word, const char *const *list);

/* What a column heading or a variable's name says, such as "Longitude (deg)". */
typedef enum name_role { ROLE_NONE, ROLE_X, ROLE_Y, ROLE_HEIGHT } name_role;
typedef struct name_meaning {
    name_role role;
    raster_unit unit;
    source_sign sign;
} name_meaning;
name_meaning name_interpret(const char *name);

/* UNIT_UNKNOWN and 0 for a word that is no such unit. */
raster_unit name_coordinate_unit(const char *word);
double name_metres_per_height_unit(const char *word);

/* The unit that a heading such as "depth (ft)" or "x_km" ends with, or "". */
void name_stated_unit(const char *heading, char unit[32]);

#endif
