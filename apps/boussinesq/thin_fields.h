/* Reads a finished fields.nc back at the size of a picture. */
#ifndef APPS_BOUSSINESQ_THIN_FIELDS_H
#define APPS_BOUSSINESQ_THIN_FIELDS_H

#include <stdint.h>

/* Layers of pixels that cover the whole grid, x varying fastest. A pixel has the value of largest
 * size among its cells, or NaN if most of them are NaN. */
typedef struct thin_field {
    int64_t columns, rows, layers;
    float *values;
    double *times; /* of the layers of a variable that changes, s */
} thin_field;

/* The caller sets `columns` and `rows`, at most the grid's, and the most `layers` wanted. Call
 * thin_field_free even after a failure. */
int thin_field_read(const char *path, const char *variable, thin_field *field);

/* The size that this share of the values that are not 0 or NaN stay within; 1 if there are none. */
double thin_field_quantile(const thin_field *field, double share);

void thin_field_free(thin_field *field);

#endif
