#include "fault_table.h"

#include "apps/common/table/number.h"
#include "columns.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { X, Y, DEPTH, LENGTH, WIDTH, STRIKE, DIP, RAKE, SLIP, QUANTITIES };
static const char *const quantity_names[QUANTITIES] = {
    "longitude", "latitude", "depth", "length", "width", "strike", "dip", "rake", "slip"};
static const double radian = M_PI / 180;

/* How far down the width the position and the depth are given. */
typedef struct reference_point {
    const char *name, *meaning;
    double position, depth;
} reference_point;

enum { TOP, CENTROID, BOTTOM, SIFT, POINTS };
static const reference_point points[POINTS] = {
    {"top", "the middle of its top edge", 0, 0},
    {"centroid", "its centroid", 0.5, 0.5},
    {"bottom", "the middle of its bottom edge", 1, 1},
    {"sift", "the middle of its bottom edge and the depth of its top, as in SIFT", 1, 0}};

typedef struct fault_reader {
    const char *name;
    const raster_grid *grid;
    const reference_point *point;
    fault_table *result;
} fault_reader;

void fault_metres_per_unit(const raster_grid *grid, double y, double metres[2]) {
    raster_metres_per_unit(grid, y, metres);
    if (grid->unit != UNIT_DEGREES)
        return;
    metres[1] = EARTH_RADIUS * radian;
    metres[0] = metres[1] * cos(y * radian);
}

/* The largest values are beyond any earthquake's, and show a mistaken unit. */
static const char *find_fault(const fault_reader *reader, const double *given) {
    if (reader->grid->unit == UNIT_DEGREES && !(fabs(given[Y]) < 90))
        return "the latitude must be between -90 and 90";
    if (!(given[LENGTH] > 0 && given[WIDTH] > 0 && given[DIP] > 0 && given[DIP] <= 90))
        return "the length and width must be above 0, and the dip above 0 and at most 90 degrees";
    if (given[LENGTH] > 2000e3 || given[WIDTH] > 500e3 || given[DEPTH] > 800e3 ||
        fabs(given[SLIP]) > 150)
        return "it is too large; depth, length and width are in km and slip in m, unless a heading "
               "such as \"slip (cm)\" says otherwise";
    /* Published depths are rounded. */
    if (given[DEPTH] - reader->point->depth * given[WIDTH] * sin(given[DIP] * radian) <
        -0.005 * given[WIDTH])
        return "its top is above the sea floor; depth is positive down, and --fault-point says "
               "which point it is of";
    return NULL;
}

/* `given` is in metres and degrees. */
static int add_subfault(fault_reader *reader, const double *given, size_t line) {
    const char *fault = find_fault(reader, given);
    fault_table *result = reader->result;
    if (fault || result->count == FAULT_MAX_SUBFAULTS)
        return INPUT_FAIL("%s:%zu: %s", reader->name, line,
                          fault ? fault : "there are too many subfaults");
    subfault *planes = reallocarray(result->planes, result->count + 1, sizeof *planes);
    if (!planes)
        return INPUT_NO_MEMORY(reader->name);
    result->planes = planes;
    double strike = given[STRIKE] * radian, dip = given[DIP] * radian,
           drop = given[WIDTH] * sin(dip), metres[2];
    double to_bottom = (1 - reader->point->position) * given[WIDTH] * cos(dip);
    fault_metres_per_unit(reader->grid, given[Y], metres);
    planes[result->count++] =
        (subfault){.x = given[X] + to_bottom * cos(strike) / metres[0],
                   .y = given[Y] - to_bottom * sin(strike) / metres[1],
                   .depth = fmax(given[DEPTH] + (1 - reader->point->depth) * drop, drop + 1),
                   .length = given[LENGTH],
                   .width = given[WIDTH],
                   .strike = strike,
                   .dip = dip,
                   .rake = given[RAKE] * radian,
                   .slip = given[SLIP]};
    return 0;
}

static bool number_after(const char *line, const char *key, double *value) {
    const char *found = memmem(line, strcspn(line, "\n"), key, strlen(key));
    return found &&
           number_scan(found + strlen(key) + strspn(found + strlen(key), " "), false, value);
}

/* Each segment has a comment with the size of its subfaults, five corners, and then a line for each
 * subfault: latitude, longitude, depth, slip in cm, rake, strike, dip, and more. */
static int parse_ucsb(fault_reader *reader, const text *content) {
    enum { CORNER_NUMBERS = 3, NEEDED = 7 };
    double length = 0, width = 0;
    size_t line = 1;
    for (const char *at = content->data; *at; at = strchrnul(at, '\n'), at += *at != '\0', line++) {
        at += strspn(at, " \t");
        if (*at == '#' && number_after(at, "Dx=", &length))
            number_after(at, "Dy=", &width);
        if (*at == '#' || *at == '\n' || !*at)
            continue;
        double row[NEEDED];
        int count = 0;
        for (const char *next = at;
             count < NEEDED &&
             (next = number_scan(next + strspn(next, " \t"), false, &row[count]));)
            count++;
        if (count != NEEDED && count != CORNER_NUMBERS)
            return INPUT_FAIL("%s:%zu: a subfault of a UCSB model needs seven numbers or more",
                              reader->name, line);
        if (count == NEEDED)
            FNC_TRY(add_subfault(reader,
                                 (double[]){row[1], row[0], 1e3 * row[2], 1e3 * length, 1e3 * width,
                                            row[5], row[6], row[4], row[3] / 100},
                                 line));
    }
    return 0;
}

static int find_column(const table *sheet, int quantity, size_t *found, double *scale) {
    *found = quantity <= Y ? columns_find(sheet, quantity == X ? ROLE_X : ROLE_Y) : TABLE_NONE;
    for (size_t column = 0; quantity > Y && column < sheet->column_count; column++) {
        if (!text_has_words(table_cell(sheet, 0, column), quantity_names[quantity]))
            continue;
        if (*found != TABLE_NONE)
            return INPUT_FAIL("%s:%zu: two columns could be the %s", sheet->name, sheet->lines[0],
                              quantity_names[quantity]);
        *found = column;
    }
    if (*found == TABLE_NONE)
        return INPUT_FAIL("%s:%zu: no column is headed %s; a fault needs longitude, latitude, "
                          "depth, length, width, strike, dip, rake and slip",
                          sheet->name, sheet->lines[0], quantity_names[quantity]);
    char unit[32];
    name_stated_unit(table_cell(sheet, 0, *found), unit);
    bool is_size = quantity >= DEPTH && quantity <= WIDTH;
    *scale = !is_size && quantity != SLIP ? 1
             : *unit                      ? name_metres_per_height_unit(unit)
             : is_size                    ? 1e3
                                          : 1;
    return 0;
}

/* SIFT's unit sources have names such as acsza31. */
static bool names_sift_sources(const table *sheet) {
    for (size_t column = 0; column < sheet->column_count; column++) {
        const char *cell = table_cell(sheet, sheet->row_count - 1, column);
        if (text_compare(table_cell(sheet, 0, column), "UnitSrc") == 0 ||
            (strlen(cell) >= 6 && strncmp(cell + 2, "sz", 2) == 0 &&
             number_parse(cell + 5, false, NULL)))
            return true;
    }
    return false;
}

static int parse_plain(fault_reader *reader, const table *sheet) {
    size_t columns[QUANTITIES];
    double scales[QUANTITIES];
    for (int quantity = 0; quantity < QUANTITIES; quantity++)
        FNC_TRY(find_column(sheet, quantity, &columns[quantity], &scales[quantity]));
    raster_unit unit = columns_unit(sheet, columns[X]);
    if (unit && unit != reader->grid->unit)
        return INPUT_FAIL("%s: its positions are in %s, and the grid's are in %s", sheet->name,
                          raster_unit_name(unit), raster_unit_name(reader->grid->unit));
    if (!reader->point)
        reader->point = &points[names_sift_sources(sheet) ? SIFT : TOP];
    for (size_t row = 1; row < sheet->row_count; row++) {
        double given[QUANTITIES];
        for (int quantity = 0; quantity < QUANTITIES; quantity++) {
            FNC_TRY(table_number(sheet, row, columns[quantity], &given[quantity]));
            given[quantity] *= scales[quantity];
        }
        FNC_TRY(add_subfault(reader, given, sheet->lines[row]));
    }
    return 0;
}

int fault_table_parse(const text *content, const table_options *options, const char *point,
                      const raster_grid *grid, fault_table *result) {
    *result = (fault_table){0};
    fault_reader reader = {content->name, grid, NULL, result};
    for (int i = 0; point && i < POINTS; i++)
        reader.point = text_compare(point, points[i].name) == 0 ? &points[i] : reader.point;
    if (point && !reader.point)
        return INPUT_FAIL("--fault-point needs top, centroid, bottom or sift, not '%s'", point);
    if (strstr(content->data, "#Fault_segment")) {
        if (grid->unit != UNIT_DEGREES)
            return INPUT_FAIL("%s: a UCSB model needs a grid in degrees", content->name);
        reader.point = reader.point ? reader.point : &points[CENTROID];
        FNC_TRY(parse_ucsb(&reader, content));
    } else {
        table sheet;
        FNC_TRY(table_parse(content, options, &sheet));
        int status = parse_plain(&reader, &sheet);
        table_free(&sheet);
        FNC_TRY(status);
    }
    result->convention = reader.point ? reader.point->meaning : "";
    return result->count ? 0 : INPUT_FAIL("%s: it lists no subfault", content->name);
}
