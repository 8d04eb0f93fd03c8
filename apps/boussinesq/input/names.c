/* The words that files use for coordinates, heights and units. */
#include "source.h"

#include <stdio.h>
#include <string.h>

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

bool word_is_among(const char *word, const char *const *list) {
    for (; *list; list++)
        if (text_compare(word, *list) == 0)
            return true;
    return false;
}

static bool mentions(const char *name, const char *const *list) {
    for (; *list; list++)
        if (text_has_words(name, *list))
            return true;
    return false;
}

name_meaning name_interpret(const char *name) {
    if (mentions(name, WORDS("lon", "long", "lng", "longitude", "lons")))
        return (name_meaning){.role = ROLE_X, .unit = UNIT_DEGREES};
    if (mentions(name, WORDS("lat", "latitude", "lats")))
        return (name_meaning){.role = ROLE_Y, .unit = UNIT_DEGREES};
    if (mentions(name, WORDS("x", "east", "easting")))
        return (name_meaning){.role = ROLE_X};
    if (mentions(name, WORDS("y", "north", "northing")))
        return (name_meaning){.role = ROLE_Y};
    if (mentions(name, WORDS("depth", "depths", "deptho", "bathymetry", "bathy", "h")))
        return (name_meaning){.role = ROLE_HEIGHT, .sign = SIGN_CALLED_DEPTH};
    if (mentions(name, WORDS("elevation", "elev", "altitude", "height", "topo", "topography",
                             "relief", "eta", "surface")))
        return (name_meaning){.role = ROLE_HEIGHT, .sign = SIGN_UP};
    return (name_meaning){.role = mentions(name, WORDS("z", "band1")) ? ROLE_HEIGHT : ROLE_NONE};
}

double name_metres_per_height_unit(const char *word) {
    if (word_is_among(word, WORDS("m", "metre", "metres", "meter", "meters")))
        return 1;
    if (word_is_among(word, WORDS("km", "kilometre", "kilometres", "kilometer", "kilometers")))
        return 1000;
    if (word_is_among(word, WORDS("cm", "centimetres", "centimeters")))
        return 0.01;
    if (word_is_among(word, WORDS("mm", "millimetres", "millimeters")))
        return 0.001;
    if (word_is_among(word, WORDS("ft", "foot", "feet", "US survey foot")))
        return 0.3048;
    return word_is_among(word, WORDS("fathom", "fathoms")) ? 1.8288 : 0;
}

raster_unit name_coordinate_unit(const char *word) {
    if (mentions(word,
                 WORDS("deg", "degree", "degrees", "degreeE", "degreeN", "degreesE", "degreesN")))
        return UNIT_DEGREES;
    double metres = name_metres_per_height_unit(word);
    return metres == 1        ? UNIT_METRES
           : metres == 1000   ? UNIT_KILOMETRES
           : metres == 0.3048 ? UNIT_FEET
                              : UNIT_UNKNOWN;
}

void name_stated_unit(const char *heading, char unit[32]) {
    static const char separators[] = " _/()[]";
    *unit = '\0';
    for (const char *at = heading + strcspn(heading, separators); *at;) {
        at += strspn(at, separators);
        size_t length = strcspn(at, separators);
        char word[32];
        snprintf(word, sizeof word, "%.*s", (int)length, at);
        if (name_metres_per_height_unit(word) != 0 || name_coordinate_unit(word))
            memcpy(unit, word, sizeof word);
        at += length;
    }
}
