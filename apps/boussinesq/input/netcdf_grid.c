/* A two-dimensional variable of a NetCDF file. Only the rows and columns asked for are read. */
#include "apps/common/netcdf_file.h"
#include "apps/common/table/number.h"
#include "netcdf_size.h"
#include "source.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_RANK = 8, MAX_MARKERS = 8, TEXT_SIZE = NC_MAX_NAME + 1, CHUNK_CACHE = 256 << 20 };

typedef struct grid_axis {
    int position; /* among the variable's dimensions */
    int variable; /* holds the coordinates */
    size_t length;
    bool reversed;
} grid_axis;

typedef struct grid_variable {
    int file, id;
    char name[TEXT_SIZE];
    grid_axis x, y;
    double markers[MAX_MARKERS + 1], unsigned_shift, scale, offset;
    size_t marker_count;
} grid_variable;

static int check(const char *path, int status) {
    return status ? INPUT_FAIL("%s: cannot read it as NetCDF: %s", path, nc_strerror(status)) : 0;
}

/* Empty where the attribute is absent. */
static const char *text_attribute(int file, int id, const char *name, char words[TEXT_SIZE]) {
    nc_type type;
    size_t length;
    char *string = NULL;
    memset(words, 0, TEXT_SIZE);
    if (nc_inq_att(file, id, name, &type, &length))
        return words;
    if (type == NC_CHAR && length < TEXT_SIZE)
        nc_get_att_text(file, id, name, words);
    if (type == NC_STRING && length == 1 && !nc_get_att_string(file, id, name, &string)) {
        snprintf(words, TEXT_SIZE, "%s", string ? string : "");
        nc_free_string(1, &string);
    }
    return text_trim(words);
}

/* Returns how many numbers it stored. Some writers give a number as text. */
static size_t number_attribute(const grid_variable *grid, const char *name, size_t most,
                               double *values) {
    char words[TEXT_SIZE];
    size_t length;
    if (number_parse(text_attribute(grid->file, grid->id, name, words), false, values))
        return 1;
    if (nc_inq_attlen(grid->file, grid->id, name, &length) || length > most)
        return 0;
    return nc_get_att_double(grid->file, grid->id, name, values) ? 0 : length;
}

/* What a variable's attributes say, and failing those its name. */
static name_meaning meaning_of(int file, int id) {
    char words[TEXT_SIZE];
    const char *units = text_attribute(file, id, "units", words);
    raster_unit unit = name_coordinate_unit(units);
    name_meaning meaning = name_interpret(unit == UNIT_DEGREES ? units : "");
    if (!meaning.role)
        meaning = name_interpret(text_attribute(file, id, "axis", words));
    if (!meaning.role)
        meaning = name_interpret(text_attribute(file, id, "standard_name", words));
    name_meaning named = name_interpret(nc_inq_varname(file, id, words) ? "" : words);
    if (!meaning.role)
        meaning = named;
    if (!meaning.role)
        meaning = name_interpret(text_attribute(file, id, "long_name", words));
    meaning.unit = unit ? unit : meaning.unit ? meaning.unit : named.unit;
    return meaning;
}

/* The variable named after a dimension, or else one along it that is called x or y; or -1. */
static int find_coordinates(int file, int dimension) {
    char wanted[TEXT_SIZE] = "", name[TEXT_SIZE];
    int count = 0, found = -1;
    nc_inq_dimname(file, dimension, wanted);
    nc_inq_nvars(file, &count);
    for (int id = 0; id < count; id++) {
        int rank, along;
        if (nc_inq_varndims(file, id, &rank) || rank != 1 ||
            nc_inq_var(file, id, name, NULL, NULL, &along, NULL) || along != dimension)
            continue;
        if (strcmp(name, wanted) == 0)
            return id;
        name_role role = meaning_of(file, id).role;
        found = role == ROLE_X || role == ROLE_Y ? id : found;
    }
    return found;
}

/* Whether the variable is numbers along two axes with coordinates, and any others of length 1. */
static bool is_grid(int file, int id, grid_variable *grid) {
    *grid = (grid_variable){.file = file, .id = id};
    int rank, dimensions[MAX_RANK], found = 0;
    nc_type type;
    if (nc_inq_varndims(file, id, &rank) || rank > MAX_RANK ||
        nc_inq_var(file, id, grid->name, &type, NULL, dimensions, NULL) || type == NC_CHAR ||
        type >= NC_STRING)
        return false;
    for (int i = 0; i < rank; i++) {
        size_t length;
        if (nc_inq_dimlen(file, dimensions[i], &length))
            return false;
        if (length != 1)
            *(found++ ? &grid->x : &grid->y) =
                (grid_axis){i, find_coordinates(file, dimensions[i]), length, false};
    }
    if (found != 2 || grid->x.variable < 0 || grid->y.variable < 0)
        return false;
    name_role first = meaning_of(file, grid->y.variable).role;
    name_role second = meaning_of(file, grid->x.variable).role;
    if (first == ROLE_X || second == ROLE_Y) {
        grid_axis x = grid->y;
        grid->y = grid->x;
        grid->x = x;
    }
    return first != ROLE_HEIGHT && second != ROLE_HEIGHT;
}

static int choose_variable(const char *path, int file, const raster_settings *settings,
                           grid_variable *chosen) {
    const char *wanted = settings->variable;
    char names[512] = "";
    int count = 0, best = 0, ties = 0;
    nc_inq_nvars(file, &count);
    for (int id = 0; id < count; id++) {
        grid_variable grid;
        if (!is_grid(file, id, &grid))
            continue;
        size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%.60s", used ? ", " : "", grid.name);
        int merit = wanted ? strcmp(grid.name, wanted) == 0
                           : 1 + (meaning_of(file, id).role == ROLE_HEIGHT);
        ties = merit > best ? 0 : ties + (merit == best);
        if (merit > best) {
            best = merit;
            *chosen = grid;
        }
    }
    if (!*names)
        return INPUT_FAIL("%s: no variable is a single grid with a coordinate variable for each of "
                          "its two axes",
                          path);
    if (!best || ties)
        return INPUT_FAIL("%s: its grids are %s; choose one with --%svariable", path, names,
                          settings->over ? "surface-" : "");
    return 0;
}

static void read_packing(int file, int id, double *scale, double *offset) {
    const grid_variable variable = {.file = file, .id = id};
    *scale = 1;
    *offset = 0;
    number_attribute(&variable, "scale_factor", 1, scale);
    number_attribute(&variable, "add_offset", 1, offset);
}

static int fit_axis(const char *path, int file, grid_axis *from, double *at, raster_axis *axis) {
    if (check(path, nc_get_var_double(file, from->variable, at)))
        return FNC_ERROR_CALLBACK;
    bool degrees = meaning_of(file, from->variable).unit == UNIT_DEGREES;
    double scale, offset;
    read_packing(file, from->variable, &scale, &offset);
    size_t last = from->length - 1;
    for (size_t i = 0; i <= last; i++) {
        at[i] = at[i] * scale + offset;
        if (degrees && i) /* longitudes may jump by a turn, as at the date line */
            at[i] -= 360 * round((at[i] - at[i - 1]) / 360);
    }
    double step = (at[last] - at[0]) / (double)last;
    for (size_t i = 0; i <= last; i++) {
        if (fabs(at[i] - at[0] - (double)i * step) < SOURCE_JITTER * fabs(step))
            continue;
        char name[TEXT_SIZE] = "";
        nc_inq_varname(file, from->variable, name);
        return INPUT_FAIL(
            "%s: %s is not evenly spaced at %g; resample the grid, as GMT or GDAL can", path, name,
            at[i]);
    }
    from->reversed = step < 0;
    *axis = (raster_axis){(int64_t)from->length, fmin(at[0], at[last]), fabs(step)};
    return 0;
}

static int read_axis(const char *path, int file, grid_axis *from, raster_axis *axis) {
    double *coordinates = calloc(from->length, sizeof *coordinates);
    int status =
        coordinates ? fit_axis(path, file, from, coordinates, axis) : INPUT_NO_MEMORY(path);
    free(coordinates);
    return status;
}

static void read_encoding(grid_variable *grid) {
    /* Cells that were never written hold these. Bytes have no such value. */
    static const double default_fill[NC_STRING] = {[NC_BYTE] = NAN,
                                                   [NC_UBYTE] = NAN,
                                                   [NC_SHORT] = NC_FILL_SHORT,
                                                   [NC_USHORT] = NC_FILL_USHORT,
                                                   [NC_INT] = NC_FILL_INT,
                                                   [NC_UINT] = NC_FILL_UINT,
                                                   [NC_INT64] = (double)NC_FILL_INT64,
                                                   [NC_UINT64] = (double)NC_FILL_UINT64,
                                                   [NC_FLOAT] = NC_FILL_FLOAT,
                                                   [NC_DOUBLE] = NC_FILL_DOUBLE};
    nc_type type = NC_DOUBLE;
    nc_inq_vartype(grid->file, grid->id, &type);
    char words[TEXT_SIZE];
    if (text_compare(text_attribute(grid->file, grid->id, "_Unsigned", words), "true") == 0)
        grid->unsigned_shift = type == NC_BYTE ? 0x1p8 : type == NC_SHORT ? 0x1p16 : 0x1p32;
    grid->markers[0] = grid->unsigned_shift != 0 ? NAN : default_fill[type];
    number_attribute(grid, "_FillValue", 1, grid->markers);
    grid->marker_count =
        1 + number_attribute(grid, "missing_value", MAX_MARKERS, grid->markers + 1);
    for (size_t i = 0; type == NC_FLOAT && i < grid->marker_count; i++)
        grid->markers[i] = (float)grid->markers[i];
    read_packing(grid->file, grid->id, &grid->scale, &grid->offset);
}

static int read_row(const raster_source *source, int64_t row, int64_t first, int64_t count,
                    double *values) {
    const grid_variable *grid = source->content;
    size_t start[MAX_RANK] = {0}, counts[MAX_RANK] = {1, 1, 1, 1, 1, 1, 1, 1};
    start[grid->y.position] = grid->y.reversed ? source->grid.y.count - 1 - row : row;
    start[grid->x.position] = grid->x.reversed ? source->grid.x.count - first - count : first;
    counts[grid->x.position] = count;
    if (check(source->name, nc_get_vara_double(grid->file, grid->id, start, counts, values)))
        return FNC_ERROR_CALLBACK;
    for (int64_t i = 0; grid->x.reversed && i < count / 2; i++) {
        double other = values[count - 1 - i];
        values[count - 1 - i] = values[i];
        values[i] = other;
    }
    for (int64_t i = 0; i < count; i++) {
        double value = values[i];
        for (size_t m = 0; m < grid->marker_count; m++)
            value = value == grid->markers[m] ? NAN : value;
        values[i] = (value + (value < 0 ? grid->unsigned_shift : 0)) * grid->scale + grid->offset;
    }
    return 0;
}

static source_sign sign_of(int file, int id) {
    char words[TEXT_SIZE];
    const char *positive = text_attribute(file, id, "positive", words);
    if (text_compare(positive, "up") == 0)
        return SIGN_UP;
    if (text_compare(positive, "down") == 0 ||
        text_has_words(text_attribute(file, id, "standard_name", words), "sea_floor_depth"))
        return SIGN_DOWN;
    source_sign sign = meaning_of(file, id).sign;
    return sign ? sign : name_interpret(text_attribute(file, id, "long_name", words)).sign;
}

static int settle_axis_unit(const grid_variable *grid, const raster_settings *settings,
                            raster_source *source) {
    char words[TEXT_SIZE];
    const char *stated = text_attribute(grid->file, grid->x.variable, "units", words);
    source->grid.unit = meaning_of(grid->file, grid->x.variable).unit;
    if (!settings->coordinates && !name_coordinate_unit(stated) &&
        (name_metres_per_height_unit(stated) != 0 || text_has_words(stated, "radians") ||
         text_has_words(stated, "foot")))
        return INPUT_FAIL("%s: its coordinates are in %s, and must be in degrees, metres or km",
                          source->name, stated);
    return 0;
}

static int read_grid(const char *path, int file, const raster_settings *settings, raster *result) {
    grid_variable grid = {0};
    raster_source source = {.name = path, .read = read_row, .content = &grid};
    if (choose_variable(path, file, settings, &grid) ||
        source_check_size(path, (double)grid.x.length, (double)grid.y.length, INFINITY) ||
        read_axis(path, file, &grid.x, &source.grid.x) ||
        read_axis(path, file, &grid.y, &source.grid.y) ||
        settle_axis_unit(&grid, settings, &source))
        return FNC_ERROR_CALLBACK;
    read_encoding(&grid);
    /* A row of chunks must stay unpacked while its rows are read. Classic files have none. */
    nc_set_var_chunk_cache(file, grid.id, CHUNK_CACHE, 10007, 0.75F);
    char words[TEXT_SIZE];
    source.sign = sign_of(file, grid.id);
    snprintf(source.height_unit, sizeof source.height_unit, "%.31s",
             text_attribute(file, grid.id, "units", words));
    snprintf(source.format, sizeof source.format, "NetCDF variable %.60s", grid.name);
    return source_load(&source, settings, result);
}

int netcdf_grid_read(const char *path, const raster_settings *settings, raster *result) {
    /* netCDF-C would take some relative paths for addresses on the network. */
    char resolved[PATH_MAX];
    struct stat facts;
    if (!realpath(path, resolved) || stat(resolved, &facts))
        return INPUT_FAIL("%s: %s", path, strerror(errno));
    netcdf_begin();
    int file;
    if (check(path, nc_open(resolved, NC_NOWRITE, &file)))
        return FNC_ERROR_CALLBACK;
    int status = (double)facts.st_size < netcdf_least_size(file)
                     ? INPUT_FAIL("%s: it is shorter than its header says; copy it again", path)
                     : read_grid(path, file, settings, result);
    nc_close(file);
    return status;
}
