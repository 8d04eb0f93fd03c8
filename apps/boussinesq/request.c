#include "request.h"

#include "apps/common/table/number.h"

#include <math.h>
#include <string.h>

static int parse_numbers(const option_spec *option, const char *words, double *values, int count) {
    for (int i = 0; i < count; i++) {
        values[i] = NAN;
        if (!words)
            continue;
        words = number_scan(words + strspn(words, " "), false, &values[i]);
        if (!words || *words++ != (i < count - 1 ? ',' : '\0'))
            return fnc_fail("needs %s numbers, %s", count == 2 ? "two" : "four",
                            option->placeholder);
    }
    return 0;
}

static int parse_four(const option_spec *option, const char *words, void *field) {
    return parse_numbers(option, words, field, 4);
}

static int parse_two(const option_spec *option, const char *words, void *field) {
    return parse_numbers(option, words, field, 2);
}

/* One number stands for both. */
static int parse_spacing(const option_spec *option, const char *words, void *field) {
    double *values = field;
    if (!words || !number_parse(words, false, &values[0]))
        return parse_two(option, words, field);
    values[1] = values[0];
    return 0;
}

static json_t *two_to_json(const void *field) {
    const double *values = field;
    return isnan(values[0]) ? json_null() : json_pack("[ff]", values[0], values[1]);
}

static json_t *four_to_json(const void *field) {
    const double *values = field;
    return isnan(values[0]) ? json_null()
                            : json_pack("[ffff]", values[0], values[1], values[2], values[3]);
}

const char *const wave_side_names[WAVE_SIDES] = {"west", "east", "south", "north"};

static int parse_sides(const option_spec *option, const char *words, void *field) {
    (void)option;
    side_choice *sides = field;
    *sides = (side_choice){.given = words != NULL};
    if (!words || strcmp(words, "none") == 0)
        return 0;
    do {
        size_t length = strcspn(words, ",");
        bool known = false;
        for (int side = 0; side < WAVE_SIDES; side++) {
            const char *name = strcmp(words, "all") == 0 ? "all" : wave_side_names[side];
            if (strlen(name) == length && strncmp(words, name, length) == 0)
                known = sides->open[side] = true;
        }
        if (!known)
            return fnc_fail("needs all, none or a list of west, east, south and north");
        words += length;
    } while (*words++);
    return 0;
}

static json_t *sides_to_json(const void *field) {
    const side_choice *sides = field;
    json_t *names = json_array();
    for (int side = 0; side < WAVE_SIDES; side++)
        if (sides->open[side])
            json_array_append_new(names, json_string(wave_side_names[side]));
    return names;
}

static const option_type option_four = {parse_four, four_to_json};
static const option_type option_two = {parse_two, two_to_json};
static const option_type option_spacing = {parse_spacing, two_to_json};
static const option_type option_sides = {parse_sides, sides_to_json};

#define FIELD(name) offsetof(wave_request, name)
#define ABOVE_ZERO .above_least = true, .most = INFINITY

const option_spec wave_options[] = {
    {"bathymetry", "FILE", &option_input, FIELD(bathymetry),
     .help = "the sea floor: ESRI ASCII, GeoClaw, xyz, NetCDF, GeoTIFF, Surfer or a bare matrix"},
    {"case", "NAME", &option_text, FIELD(case_name),
     .help = "a built-in problem: hump, solitary, composite-beach or dingemans"},
    {"crop", "WEST,EAST,SOUTH,NORTH", &option_four, FIELD(crop),
     .help = "use only this part of the bathymetry"},
    {"grid", "NXxNY", &option_shape, FIELD(grid), .least = 1, .most = RASTER_MAX_SIDE,
     .help = "cells along x and y (default those of the file or case)"},
    {"plane", NULL, &option_flag, FIELD(plane),
     .help = "keep a grid in degrees flat, and not on the sphere"},
    {"keep-lakes", NULL, &option_flag, FIELD(keep_lakes),
     .help = "keep water that is cut off from the sea, which otherwise is dry land"},
    {"fault", "FILE", &option_input, FIELD(fault),
     .help = "release the uplift of these Okada subfaults: a table, SIFT's or UCSB's"},
    {"fault-point", "POINT", &option_text, FIELD(fault_point),
     .help = "the point of a subfault that the table gives: top, centroid, bottom or sift"},
    {"maker", "WHERE", &option_text, FIELD(maker),
     .help = "a wave maker along a side, such as west, or along a line x=X or y=Y"},
    {"maker-wave", "AMPLITUDE,PERIOD", &option_two, FIELD(maker_wave), .help = "its regular waves"},
    {"maker-series", "FILE", &option_input, FIELD(maker_series),
     .help = "or a record for it to repeat: a table of times and heights"},
    {"hump", "X,Y,HEIGHT,RADIUS", &option_four, FIELD(hump),
     .help = "release a Gaussian hump; X and Y as in the bathymetry, the rest in metres"},
    {"surface", "FILE", &option_input, FIELD(surface),
     .help = "release this surface, a grid in any format of --bathymetry or a GeoClaw dtopo"},
    {"gauges", "FILE", &option_input, FIELD(gauges),
     .help = "record the surface at the points of a table with columns name, x and y"},
    {"duration", "SECONDS", &option_real, FIELD(duration), ABOVE_ZERO,
     .help = "time to simulate (default the case's, or that of a long wave's way across)"},
    {"steps", "N", &option_integer, FIELD(steps), .most = 1e12,
     .help = "time steps, in place of --duration"},
    {"dt", "SECONDS", &option_real, FIELD(dt), ABOVE_ZERO,
     .help = "the time step (default a stable one)"},
    {"output-every", "SECONDS", &option_real, FIELD(output_every), ABOVE_ZERO,
     .help = "simulated time between surfaces in fields.nc (default for up to 60 of them)"},
    {"open-sides", "LIST", &option_sides, FIELD(sides),
     .help = "all, none, or some of west,east,south,north; the others are walls (default all, "
             "or the case's)"},
    {"absorber-width", "METRES", &option_real, FIELD(absorber_width), ABOVE_ZERO,
     .help = "width of the layer that absorbs waves beyond an open side (default 20 cells)"},
    {"min-depth", "METRES", &option_real, FIELD(min_depth), ABOVE_ZERO,
     .help = "deepen shallower water to this"},
    {"fade-depth", "METRES", &option_real, FIELD(fade_depth), .most = INFINITY,
     .help = "fade the nonlinear terms in shallower water (default 5 times the first height)"},
    {"arrival-height", "METRES", &option_real, FIELD(arrival_height), ABOVE_ZERO,
     .help = "a wave has arrived once the surface has moved this far (default 0.1 % of the first "
             "height)"},
    {"alpha", "A", &option_real, FIELD(alpha), .most = INFINITY, .fallback = "1",
     .help = "weight of nonlinearity; 0 switches it off"},
    {"epsilon", "E", &option_real, FIELD(epsilon), .most = INFINITY, .fallback = "1",
     .help = "weight of dispersion; 0 switches it off"},
    {"subdomains", "PxQ", &option_shape, FIELD(subdomains), .least = 1, .most = RASTER_MAX_SIDE,
     .help = "subdomains along x and y (default by the grid alone)"},
    {"overlap", "N", &option_integer, FIELD(overlap), .least = 1, .most = RASTER_MAX_SIDE,
     .help = "cells by which a subdomain reaches into its neighbours"},
    {"tolerance", "T", &option_real, FIELD(tolerance), .above_least = true, .most = 1,
     .help = "relative error allowed in each Schwarz solve"},
    {"variable", "NAME", &option_text, FIELD(reading.variable),
     .help = "the bathymetry's variable in a NetCDF file"},
    {"surface-variable", "NAME", &option_text, FIELD(surface_variable),
     .help = "the same for --surface"},
    {"coordinates", "UNIT", &option_text, FIELD(reading.coordinates),
     .help = "the bathymetry's x and y are in degrees, metres, km or feet"},
    {"spacing", "DX[,DY]", &option_spacing, FIELD(spacing),
     .help = "the cells of a bare matrix, whose first value is at 0, 0 in the south-west"},
    {"positive", "WAY", &option_text, FIELD(reading.positive),
     .help = "up if the bathymetry holds elevations, down if depths"},
    {"height-unit", "UNIT", &option_text, FIELD(reading.height_unit),
     .help = "its values are in m, cm, mm, km, ft or fathom"},
    {"no-data", "VALUE", &option_real, FIELD(no_data), .least = -INFINITY, .most = INFINITY,
     .help = "a further value that marks cells without data"},
    {"encoding", "NAME", &option_text, FIELD(reading.table.encoding),
     .help = "the encoding of text input, such as windows-1250"},
    {"delimiter", "NAME", &option_text, FIELD(reading.table.delimiter),
     .help = "of xyz files and gauges: comma, semicolon, tab, space or a character"},
    {0},
};

/* The first option given that only a bathymetry file has a use for, or NULL. */
static const char *reading_option(const wave_request *request) {
    const raster_settings *reading = &request->reading;
    return !isnan(request->crop[0])      ? "crop"
           : !isnan(request->spacing[0]) ? "spacing"
           : reading->variable           ? "variable"
           : reading->coordinates        ? "coordinates"
           : reading->positive           ? "positive"
           : reading->height_unit        ? "height-unit"
                                         : NULL;
}

int request_check(const wave_request *request) {
    if (!request->bathymetry && !request->case_name)
        return fnc_fail("boussinesq needs --bathymetry FILE or --case NAME");
    if (request->bathymetry && request->case_name)
        return fnc_fail("give either --bathymetry or --case, not both");
    if (request->case_name && reading_option(request))
        return fnc_fail("--%s says how to read --bathymetry, and a case has none",
                        reading_option(request));
    if (request->surface_variable && !request->surface)
        return fnc_fail("--surface-variable needs --surface");
    if (request->fault_point && !request->fault)
        return fnc_fail("--fault-point needs --fault");
    if (!isnan(request->maker_wave[0]) + (request->maker_series != NULL) !=
        (request->maker != NULL))
        return fnc_fail(
            "a wave maker needs --maker WHERE, and either --maker-wave or --maker-series");
    if (request->maker_wave[0] <= 0 || request->maker_wave[1] <= 0 || request->spacing[0] <= 0 ||
        request->spacing[1] <= 0)
        return fnc_fail("the numbers of --maker-wave and --spacing must be above 0");
    if (request->steps != OPTION_UNSET && !isnan(request->duration))
        return fnc_fail("give either --steps or --duration, not both");
    if (request->crop[2] >= request->crop[3] || request->crop[0] == request->crop[1])
        return fnc_fail("--crop needs WEST,EAST,SOUTH,NORTH with WEST apart from EAST and SOUTH "
                        "below NORTH");
    if (request->hump[3] <= 0)
        return fnc_fail("--hump needs a RADIUS above 0");
    return 0;
}
