/* A table with a row for each point of a regular grid, in any order. */
#include "columns.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* Sparser points are soundings that happen to be rounded. */
enum { MOST_CELLS_PER_POINT = 20 };

typedef struct point_list {
    const table *sheet;
    size_t top, count;
    size_t columns[3];
    double *values[3]; /* x, y and z */
    double *work;
} point_list;

static int choose_columns(point_list *points, raster_source *source) {
    const table *sheet = points->sheet;
    points->top = columns_have_header(sheet);
    points->count = sheet->row_count - points->top;
    for (int i = 0; i < 3; i++)
        points->columns[i] = points->top ? columns_find(sheet, ROLE_X + i) : (size_t)i;
    size_t x = points->columns[0], y = points->columns[1];
    bool three = sheet->column_count == 3;
    if (three && x != TABLE_NONE && y != TABLE_NONE)
        points->columns[2] = 3 - x - y;
    if (points->count < 4 || x == TABLE_NONE || y == TABLE_NONE ||
        points->columns[2] == TABLE_NONE || (!points->top && !three))
        return INPUT_FAIL(
            "%s:%zu: this is not NetCDF, a grid that starts with ncols, or a table of "
            "4 or more points with three bare columns or the headings x, y and z; for a bare "
            "matrix give --spacing",
            sheet->name, sheet->lines[0]);
    if (!points->top)
        return 0;
    source->grid.unit = columns_unit(sheet, x);
    const char *heading = table_cell(sheet, 0, points->columns[2]);
    source->sign = name_interpret(heading).sign;
    name_stated_unit(heading, source->height_unit);
    return 0;
}

static int read_points(point_list *points) {
    static const char *const absent[] = {"", "nan", "-nan", "na", "n/a", "#n/a", "null", NULL};
    for (size_t i = 0; i < points->count; i++) {
        for (int c = 0; c < 3; c++) {
            size_t row = points->top + i, column = points->columns[c];
            if (c == 2 && word_is_among(table_cell(points->sheet, row, column), absent))
                points->values[c][i] = NAN;
            else if (table_number(points->sheet, row, column, &points->values[c][i]))
                return FNC_ERROR_CALLBACK;
        }
    }
    return 0;
}

static int by_value(const void *first, const void *second) {
    double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Leaves the different coordinates in points->work, in rising order, and counts them. */
static size_t sort_distinct(const point_list *points, const double *coordinates) {
    double *sorted = points->work;
    for (size_t i = 0; i < points->count; i++)
        sorted[i] = coordinates[i];
    qsort(sorted, points->count, sizeof *sorted, by_value);
    size_t count = 1;
    for (size_t i = 1; i < points->count; i++)
        if (sorted[i] - sorted[count - 1] > 1e-12 * (fabs(sorted[0]) + fabs(sorted[i])))
            sorted[count++] = sorted[i];
    return count;
}

/* Longitudes that jump by a turn, as from 179.5 to -179.5, are made to run on. */
static void join_longitudes(point_list *points, raster_source *source) {
    size_t count = sort_distinct(points, points->values[0]);
    const double *sorted = points->work;
    double around = 360 - (sorted[count - 1] - sorted[0]), widest = 0, other = 0, before = 0;
    for (size_t i = 1; i < count; i++) {
        double gap = sorted[i] - sorted[i - 1];
        other = fmax(other, fmin(gap, widest));
        if (gap > widest) {
            widest = gap;
            before = sorted[i - 1];
        }
    }
    if (source->grid.unit > UNIT_DEGREES || sorted[0] < -180 || sorted[count - 1] > 360 ||
        around < 0 || around > 1.5 * other || widest < 10 * other)
        return;
    for (size_t i = 0; i < points->count; i++)
        points->values[0][i] += points->values[0][i] < before + widest / 2 ? 360 : 0;
}

static int not_a_grid(const point_list *points, size_t point) {
    return INPUT_FAIL("%s:%zu: the points do not form an evenly spaced grid of at least 2 x 2; "
                      "grid them first, as GMT or GDAL can",
                      points->sheet->name, points->sheet->lines[points->top + point]);
}

/* Gaps are counted in units of the median gap, so whole rows may be absent. */
static int find_axis(const point_list *points, const double *coordinates, raster_axis *axis) {
    size_t gaps = sort_distinct(points, coordinates) - 1;
    double *work = points->work, first = work[0], span = work[gaps] - first, steps = 0;
    if (!gaps)
        return not_a_grid(points, 0);
    for (size_t i = 0; i < gaps; i++)
        work[i] = work[i + 1] - work[i];
    qsort(work, gaps, sizeof *work, by_value);
    for (size_t i = 0; i < gaps; i++)
        steps += round(work[i] / work[(gaps - 1) / 2]);
    if (!(steps < RASTER_MAX_SIDE))
        return not_a_grid(points, 0);
    *axis = (raster_axis){(int64_t)steps + 1, first, span / steps};
    return 0;
}

static bool find_cell(raster_axis axis, double coordinate, int64_t *index) {
    double place = (coordinate - axis.first) / axis.step;
    *index = llround(place);
    return fabs(place - round(place)) <= SOURCE_JITTER && *index >= 0 && *index < axis.count;
}

static int place_points(const point_list *points, raster_source *source) {
    const raster_grid *grid = &source->grid;
    if (grid->x.count * grid->y.count > MOST_CELLS_PER_POINT * (int64_t)points->count)
        return not_a_grid(points, 0);
    if (source_allocate(source))
        return FNC_ERROR_CALLBACK;
    for (size_t point = 0; point < points->count; point++) {
        int64_t i, j;
        if (!find_cell(grid->x, points->values[0][point], &i) ||
            !find_cell(grid->y, points->values[1][point], &j))
            return not_a_grid(points, point);
        double *cell = (double *)source->content + j * grid->x.count + i;
        double height = points->values[2][point];
        if (isnan(*cell))
            *cell = height;
        else if (!isnan(height) && height != *cell)
            return INPUT_FAIL("%s:%zu: this point has the value %g, and %g on an earlier line",
                              source->name, points->sheet->lines[points->top + point], height,
                              *cell);
    }
    return 0;
}

static int grid_points(point_list *points, raster_source *source) {
    if (read_points(points))
        return FNC_ERROR_CALLBACK;
    join_longitudes(points, source);
    if (find_axis(points, points->values[0], &source->grid.x) ||
        find_axis(points, points->values[1], &source->grid.y))
        return FNC_ERROR_CALLBACK;
    return place_points(points, source);
}

int xyz_parse(const text *content, const table_options *options, raster_source *source) {
    table sheet;
    table_options several = *options;
    several.several_columns = true;
    if (table_parse(content, &several, &sheet))
        return FNC_ERROR_CALLBACK;
    snprintf(source->format, sizeof source->format, "xyz");
    point_list points = {.sheet = &sheet};
    int status = choose_columns(&points, source);
    if (!status && !(points.work = calloc(4 * points.count, sizeof *points.work)))
        status = INPUT_NO_MEMORY(content->name);
    if (!status) {
        for (int c = 0; c < 3; c++)
            points.values[c] = points.work + (c + 1) * points.count;
        status = grid_points(&points, source);
    }
    free(points.work);
    table_free(&sheet);
    return status;
}
