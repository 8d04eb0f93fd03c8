/* In a classic header every count takes 4 bytes or more, and names and values are padded to 4. */
#include "netcdf_size.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>

static double padded(double bytes) {
    return 4 * ceil(bytes / 4);
}

static double name_size(const char *name) {
    return 4 + padded((double)strlen(name));
}

static double type_size(int file, nc_type type) {
    size_t size = 0;
    nc_inq_type(file, type, NULL, &size);
    return (double)size;
}

static double attributes_size(int file, int variable) {
    double size = 8;
    char name[NC_MAX_NAME + 1];
    nc_type type;
    size_t length;
    for (int i = 0; !nc_inq_attname(file, variable, i, name) &&
                    !nc_inq_att(file, variable, name, &type, &length);
         i++)
        size += name_size(name) + 8 + padded((double)length * type_size(file, type));
    return size;
}

double netcdf_least_size(int file) {
    int format, rank, dimensions[NC_MAX_VAR_DIMS];
    if (nc_inq_format(file, &format) || format == NC_FORMAT_NETCDF4 ||
        format == NC_FORMAT_NETCDF4_CLASSIC)
        return 0;
    double size = 24 + attributes_size(file, NC_GLOBAL);
    char name[NC_MAX_NAME + 1];
    size_t length;
    nc_type type;
    for (int id = 0; !nc_inq_dimname(file, id, name); id++)
        size += name_size(name) + 4;
    for (int id = 0; !nc_inq_varndims(file, id, &rank) && rank <= NC_MAX_VAR_DIMS &&
                     !nc_inq_var(file, id, name, &type, NULL, dimensions, NULL);
         id++) {
        double data = type_size(file, type);
        for (int i = 0; i < rank; i++)
            data *= nc_inq_dimlen(file, dimensions[i], &length) ? 0 : (double)length;
        size += name_size(name) + 4 * rank + attributes_size(file, id) + data +
                (format == NC_FORMAT_CLASSIC ? 16 : 20);
    }
    return size;
}
