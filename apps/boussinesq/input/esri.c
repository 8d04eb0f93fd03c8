/* ESRI ASCII grids and GeoClaw's types 2 and 3: a header of keys and values in either order, then
 * the cells from the north-west, row by row. GeoClaw's dtopo type 3 has several such frames. */
#include "apps/common/table/number.h"
#include "source.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef enum header_item {
    COLUMNS,
    ROWS,
    WEST,
    SOUTH,
    DX,
    DY,
    NO_DATA,
    FRAMES,
    FIRST_TIME,
    INTERVAL,
    ITEMS
} header_item;

typedef struct header_key {
    const char *word;
    header_item item;
    bool corner; /* it gives the edge of the first cell, not its centre */
} header_key;

static const header_key keys[] = {{"ncols", COLUMNS, false},   {"mx", COLUMNS, false},
                                  {"nrows", ROWS, false},      {"my", ROWS, false},
                                  {"xllcorner", WEST, true},   {"xllcenter", WEST, false},
                                  {"xllcentre", WEST, false},  {"xlower", WEST, false},
                                  {"xll", WEST, false},        {"yllcorner", SOUTH, true},
                                  {"yllcenter", SOUTH, false}, {"yllcentre", SOUTH, false},
                                  {"ylower", SOUTH, false},    {"yll", SOUTH, false},
                                  {"cellsize", DX, false},     {"dx", DX, false},
                                  {"dy", DY, false},           {"nodata_value", NO_DATA, false},
                                  {"nodata", NO_DATA, false},  {"nodataval", NO_DATA, false},
                                  {"mt", FRAMES, false},       {"t0", FIRST_TIME, false},
                                  {"dt", INTERVAL, false}};

typedef struct scanner {
    const char *name, *at;
    size_t line;
    char word[64];
    bool decimal_comma;   /* some number shows one beyond doubt */
    size_t doubtful_line; /* of the first number such as 1,234 */
} scanner;

typedef struct header {
    double values[ITEMS];
    bool given[ITEMS], corner[ITEMS], value_first;
} header;

/* Takes the next word of the present line. */
static bool next_word(scanner *scan) {
    for (;;) {
        scan->at += strspn(scan->at, " \t;=");
        if (strncmp(scan->at, "\xC2\xA0", 2) != 0)
            break;
        scan->at += 2;
    }
    size_t length = strcspn(scan->at, " \t;=\n#");
    size_t kept = length < sizeof scan->word ? length : sizeof scan->word - 1;
    memcpy(scan->word, scan->at, kept);
    scan->word[kept] = '\0';
    if (kept < length)
        scan->word[kept - 1] = '?';
    scan->at += length;
    return length > 0;
}

static void next_line(scanner *scan) {
    scan->at = strchrnul(scan->at, '\n');
    scan->at += *scan->at != '\0';
    scan->line++;
}

static bool word_is_value(scanner *scan, double *value) {
    *value = NAN;
    if (!number_parse(scan->word, true, value))
        return word_is_among(scan->word, (const char *const[]){"nan", "-nan", "na", NULL});
    if (!strchr(scan->word, ','))
        return true;
    if (!number_may_be_grouped(scan->word))
        scan->decimal_comma = true;
    else if (!scan->doubtful_line)
        scan->doubtful_line = scan->line;
    return true;
}

typedef struct header_line {
    const header_key *key;
    double values[2];
    int count, words;
    bool value_first;
} header_line;

static header_line read_header_line(scanner *scan) {
    header_line line = {0};
    for (; line.words < 4 && next_word(scan); line.words++) {
        double value;
        if (word_is_value(scan, &value)) {
            line.value_first |= line.words == 0;
            line.values[line.count++ > 0] = value;
        }
        for (size_t i = 0; !line.key && i < sizeof keys / sizeof *keys; i++)
            if (text_compare(scan->word, keys[i].word) == 0)
                line.key = &keys[i];
    }
    next_line(scan);
    return line;
}

/* Passes over titles to the first line of the header. */
static bool find_header(scanner *scan) {
    while (*scan->at && scan->line <= TABLE_MAX_TITLE_ROWS) {
        scanner start = *scan;
        header_line line = read_header_line(scan);
        if (line.key && line.count == 1 && line.key->item <= ROWS) {
            *scan = start;
            return true;
        }
    }
    return false;
}

bool esri_is_recognised(const text *content) {
    return find_header(&(scanner){.at = content->data, .line = 1});
}

static int read_header(scanner *scan, header *head) {
    find_header(scan);
    while (*scan->at) {
        scanner start = *scan;
        header_line line = read_header_line(scan);
        if (!line.words)
            continue;
        if (!line.key) {
            *scan = start;
            break;
        }
        header_item item = line.key->item;
        if (head->given[item])
            return INPUT_FAIL("%s:%zu: %s repeats what the header has said", scan->name, start.line,
                              line.key->word);
        if (line.count < 1 || line.count > 1 + (item == DX) ||
            (item != NO_DATA && isnan(line.values[0])))
            return INPUT_FAIL("%s:%zu: %s needs one number", scan->name, start.line,
                              line.key->word);
        for (int i = 0; i < line.count; i++) {
            head->values[item + i] = line.values[i];
            head->given[item + i] = true;
        }
        head->corner[item] = line.key->corner;
        head->value_first = line.value_first;
    }
    return 0;
}

static int grid_from_header(const scanner *scan, const header *head, raster_grid *grid) {
    static const char *const needed[] = {"ncols", "nrows", "xllcorner", "yllcorner", "cellsize"};
    const double *values = head->values;
    for (int item = 0; item <= DX; item++)
        if (!head->given[item])
            return INPUT_FAIL("%s:%zu: the header ends without %s", scan->name, scan->line,
                              needed[item]);
    if (source_check_size(scan->name, values[COLUMNS], values[ROWS], RASTER_MAX_CELLS))
        return FNC_ERROR_CALLBACK;
    double dx = values[DX], dy = values[head->given[DY] ? DY : DX];
    if (!(dx > 0 && dy > 0))
        return INPUT_FAIL("%s: the cellsize must be above 0", scan->name);
    grid->x =
        (raster_axis){(int64_t)values[COLUMNS], values[WEST] + head->corner[WEST] * dx / 2, dx};
    grid->y =
        (raster_axis){(int64_t)values[ROWS], values[SOUTH] + head->corner[SOUTH] * dy / 2, dy};
    /* Each value takes two bytes or more, so a false claim is refused before memory is taken. */
    if (grid->x.count * grid->y.count > (int64_t)(strlen(scan->at) + 1) / 2)
        return INPUT_FAIL("%s: the header promises %.0f x %.0f values, and the file is too short "
                          "for them",
                          scan->name, values[COLUMNS], values[ROWS]);
    return 0;
}

/* The largest float is a common marker, and is printed with any number of digits. */
static bool is_marker(double value, double marker) {
    return fabs(value - marker) <= (fabs(marker) > 1e30 ? 1e-5 : 1e-7) * fabs(marker);
}

/* How the values fall on lines. A row may be wrapped, but lines that are rows must be whole. */
typedef struct line_shape {
    int64_t values, lines, shortest, longest;
    size_t odd_line; /* the first whose length is not ncols */
} line_shape;

static int check_shape(const scanner *scan, const raster_grid *grid, const line_shape *shape) {
    long long nx = grid->x.count, ny = grid->y.count;
    if (shape->lines == ny && shape->odd_line)
        return INPUT_FAIL("%s:%zu: this row does not have the %lld values that ncols promises",
                          scan->name, shape->odd_line, nx);
    if (shape->values != nx * ny)
        return INPUT_FAIL("%s: the header promises %lld x %lld values, and there are %lld",
                          scan->name, nx, ny, (long long)shape->values);
    if (shape->shortest == ny && shape->longest == ny && nx % ny != 0)
        return INPUT_FAIL("%s: it has %lld rows of %lld values, so ncols and nrows are swapped",
                          scan->name, nx, ny);
    if (scan->doubtful_line && !scan->decimal_comma)
        return INPUT_FAIL("%s:%zu: a comma could be decimal or separate thousands; drop it, or "
                          "write a decimal point",
                          scan->name, scan->doubtful_line);
    return 0;
}

static int read_cells(scanner *scan, double marker, int64_t frames, raster_source *source) {
    int64_t nx = source->grid.x.count, ny = source->grid.y.count;
    double *cells = source->content;
    for (int64_t skipped = 0; *scan->at && skipped < (frames - 1) * nx * ny; next_line(scan))
        while (next_word(scan))
            skipped++;
    line_shape shape = {.shortest = INT64_MAX};
    for (; *scan->at; next_line(scan)) {
        int64_t length = 0;
        for (; next_word(scan); length++, shape.values++) {
            double value;
            if (!word_is_value(scan, &value))
                return INPUT_FAIL("%s:%zu: \"%s\" is not a number", scan->name, scan->line,
                                  scan->word);
            if (shape.values < nx * ny && !is_marker(value, marker))
                cells[(ny - 1 - shape.values / nx) * nx + shape.values % nx] = value;
        }
        if (!length)
            continue;
        shape.lines++;
        shape.shortest = length < shape.shortest ? length : shape.shortest;
        shape.longest = length > shape.longest ? length : shape.longest;
        if (length != nx && !shape.odd_line)
            shape.odd_line = scan->line;
    }
    return check_shape(scan, &source->grid, &shape);
}

int esri_parse(const text *content, const raster_settings *settings, raster_source *source) {
    scanner scan = {.name = content->name, .at = content->data, .line = 1};
    header head = {.values[NO_DATA] = -9999, .values[FRAMES] = 1}; /* the format's default */
    if (read_header(&scan, &head) || grid_from_header(&scan, &head, &source->grid) ||
        source_allocate(source))
        return FNC_ERROR_CALLBACK;
    double frames = head.values[FRAMES];
    if (head.given[FRAMES] && !settings->over)
        return INPUT_FAIL(
            "%s: it is a GeoClaw dtopo file, which holds an uplift; give it as --surface",
            content->name);
    if (!(frames >= 1 && frames <= 1e9) || frames != floor(frames))
        return INPUT_FAIL("%s: mt must be a whole number of frames", content->name);
    snprintf(source->format, sizeof source->format,
             head.given[FRAMES] ? "GeoClaw dtopo, its last frame"
             : head.value_first ? "GeoClaw"
                                : "ESRI ASCII");
    return read_cells(&scan, head.values[NO_DATA], (int64_t)frames, source);
}
