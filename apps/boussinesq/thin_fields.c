#include "thin_fields.h"

#include "apps/common/netcdf_file.h"
#include "apps/common/report/plot.h"

#include <funcentric.h>
#include <stdlib.h>

typedef struct stored_field {
    int file, id, rank;
    size_t frames, ny, nx;
} stored_field;

static int find(stored_field *stored, const char *variable) {
    int axes[3];
    size_t *lengths[] = {&stored->frames, &stored->ny, &stored->nx};
    NETCDF_TRY(nc_inq_varid(stored->file, variable, &stored->id));
    NETCDF_TRY(nc_inq_var(stored->file, stored->id, NULL, NULL, &stored->rank, axes, NULL));
    for (int i = 0; i < stored->rank; i++)
        NETCDF_TRY(nc_inq_dimlen(stored->file, axes[i], lengths[3 - stored->rank + i]));
    return NC_NOERR;
}

static float pixel_of(const float *band, size_t nx, size_t rows, size_t west, size_t east) {
    float largest = 0;
    size_t known = 0;
    for (size_t row = 0; row < rows; row++) {
        for (size_t i = west; i < east; i++) {
            float value = band[row * nx + i];
            known += !isnan(value);
            if (fabsf(value) > fabsf(largest))
                largest = value;
        }
    }
    return 2 * known >= rows * (east - west) ? largest : NAN;
}

static int read_layer(const stored_field *stored, size_t frame, const thin_field *field,
                      float *band, float *pixels) {
    size_t nx = stored->nx, ny = stored->ny, skipped = 3 - stored->rank;
    for (int64_t row = 0; row < field->rows; row++) {
        size_t south = row * ny / field->rows, north = (row + 1) * ny / field->rows;
        const size_t start[] = {frame, south, 0}, count[] = {1, north - south, nx};
        NETCDF_TRY(
            nc_get_vara_float(stored->file, stored->id, start + skipped, count + skipped, band));
        for (int64_t i = 0; i < field->columns; i++)
            *pixels++ = pixel_of(band, nx, north - south, i * nx / field->columns,
                                 (i + 1) * nx / field->columns);
    }
    return NC_NOERR;
}

static int read_layers(const stored_field *stored, thin_field *field) {
    field->layers = plot_shown((int64_t)stored->frames, field->layers);
    size_t pixels = field->columns * field->rows;
    field->values = calloc(field->layers * pixels, sizeof *field->values);
    field->times = calloc(field->layers, sizeof *field->times);
    float *band = calloc((stored->ny / field->rows + 1) * stored->nx, sizeof *band);
    int time = 0;
    int status = band && field->values && field->times ? nc_inq_varid(stored->file, "time", &time)
                                                       : NC_ENOMEM;
    for (int64_t layer = 0; layer < field->layers && !status; layer++) {
        size_t frame = plot_pick(layer, field->layers, (int64_t)stored->frames);
        status = nc_get_var1_double(stored->file, time, &frame, &field->times[layer]);
        if (!status)
            status = read_layer(stored, frame, field, band, field->values + layer * pixels);
    }
    free(band);
    return status;
}

int thin_field_read(const char *path, const char *variable, thin_field *field) {
    stored_field stored = {.frames = 1};
    int status = nc_open(path, NC_NOWRITE, &stored.file);
    if (!status) {
        status = find(&stored, variable);
        if (!status)
            status = read_layers(&stored, field);
        nc_close(stored.file);
    }
    return status ? fnc_fail("cannot read fields.nc: %s", nc_strerror(status)) : 0;
}

/* By bisection on the logarithm, which needs no copy to sort. */
double thin_field_quantile(const thin_field *field, double share) {
    int64_t count = field->layers * field->rows * field->columns, counted = 0;
    double high = 0;
    for (int64_t i = 0; i < count; i++) {
        counted += fabsf(field->values[i]) > 0;
        high = fmax(high, fabsf(field->values[i]));
    }
    for (double low = 1e-3 * high; share < 1 && high > 1.02 * low;) {
        double middle = sqrt(low * high);
        int64_t beyond = 0;
        for (int64_t i = 0; i < count; i++)
            beyond += fabsf(field->values[i]) > middle;
        *((double)beyond > (1 - share) * (double)counted ? &low : &high) = middle;
    }
    return high > 0 ? high : 1;
}

void thin_field_free(thin_field *field) {
    free(field->values);
    free(field->times);
}
