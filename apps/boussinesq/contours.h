/* Lines of equal travel time, for a map. */
#ifndef APPS_BOUSSINESQ_CONTOURS_H
#define APPS_BOUSSINESQ_CONTOURS_H

#include "input/raster.h"
#include "thin_fields.h"

#include <stdio.h>

typedef struct time_unit {
    const char *name;
    double seconds;
} time_unit;

/* Hours, minutes or seconds, whichever suits times up to this. */
time_unit time_unit_for(double seconds);

/* Writes the data block $contours, of x, y, dx and dy for each piece, and a label for each line.
 * The times are in `unit`, and x and y are the middles of the pixels. Returns whether there is any.
 */
bool contours_put(FILE *script, const thin_field *times, time_unit unit, raster_axis x,
                  raster_axis y);

#endif
