#include "request.h"

#include "apps/common/table/number.h"

#include <math.h>
#include <string.h>

static int parse_four(const option_spec *option, const char *words, void *field) {
    double *values = field;
    for (int i = 0; i < 4; i++) {
        values[i] = NAN;
        if (!words)
            continue;
        words = number_scan(words + strspn(words, " "), false, &values[i]);
        if (!words || *words++ != (i < 3 ? ',' : '\0'))
            return fnc_fail("needs four numbers, %s", option->placeholder);
    }
    return 0;
}

static json_t *four_to_json(const void *field) {
    const double *values = field;
    return isnan(values[0]) ? json_null()
                            : json_pack("[ffff]", values[0], values[1], values[2], values[3]);
}

static const char *const side_names[WAVE_SIDES] = {"west", "east", "south", "north"};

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
            const char *name = strcmp(words, "all") == 0 ? "all" : side_names[side];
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
            json_array_append_new(names, json_string(side_names[side]));
    return names;
}

static const option_type option_four = {parse_four, four_to_json};
static const option_type option_sides = {parse_sides, sides_to_json};

#define FIELD(name) offsetof(wave_request, name)
#define ABOVE_ZERO .above_least = true, .most = INFINITY

const option_spec wave_options[] = {
    {"bathymetry", "FILE", &option_input, FIELD(bathymetry),
     .help = "the sea floor: ESRI ASCII, GeoClaw, xyz or NetCDF"},
    {"case", "NAME", &option_text, FIELD(case_name),
     .help = "a built-in problem: hump, solitary, composite-beach or dingemans"},
    {"crop", "WEST,EAST,SOUTH,NORTH", &option_four, FIELD(crop),
     .help = "use only this part of the bathymetry"},
    {"grid", "NXxNY", &option_shape, FIELD(grid), .least = 1, .most = RASTER_MAX_SIDE,
     .help = "cells along x and y (default those of the file or case)"},
    {"hump", "X,Y,HEIGHT,RADIUS", &option_four, FIELD(hump),
     .help = "release a Gaussian hump; X and Y as in the bathymetry, the rest in metres"},
    {"surface", "FILE", &option_input, FIELD(surface),
     .help = "release this surface, a grid in any format of --bathymetry"},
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
     .help = "width of the layer that absorbs waves inside an open side"},
    {"min-depth", "METRES", &option_real, FIELD(min_depth), ABOVE_ZERO,
     .help = "deepen shallower water to this (default by the height of the waves)"},
    {"arrival-height", "METRES", &option_real, FIELD(arrival_height), ABOVE_ZERO,
     .help = "a wave has arrived once it is this high or low (default 1 % of the first height)"},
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
     .help = "the bathymetry's x and y are in degrees, metres or km"},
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
    return !isnan(request->crop[0]) ? "crop"
           : reading->variable      ? "variable"
           : reading->coordinates   ? "coordinates"
           : reading->positive      ? "positive"
           : reading->height_unit   ? "height-unit"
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
    if (request->steps != OPTION_UNSET && !isnan(request->duration))
        return fnc_fail("give either --steps or --duration, not both");
    if (request->crop[2] >= request->crop[3] || request->crop[0] == request->crop[1])
        return fnc_fail("--crop needs WEST,EAST,SOUTH,NORTH with WEST apart from EAST and SOUTH "
                        "below NORTH");
    if (request->hump[3] <= 0)
        return fnc_fail("--hump needs a RADIUS above 0");
    return 0;
}
