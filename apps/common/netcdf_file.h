/* Opening and closing a netCDF-4 result file. */
#ifndef APPS_COMMON_NETCDF_FILE_H
#define APPS_COMMON_NETCDF_FILE_H

#include <netcdf.h>

/* Passes up the status of a netCDF call that fails. */
#define NETCDF_TRY(call)                                                                           \
    do {                                                                                           \
        int netcdf_status = (call);                                                                \
        if (netcdf_status != NC_NOERR)                                                             \
            return netcdf_status;                                                                  \
    } while (0)

/* Must come before the process's first netCDF call; netcdf_create sees to that itself. */
void netcdf_begin(void);

/* Fails as fnc_fail does. A NULL path, as from a failed results_path, passes that failure on. */
int netcdf_create(const char *path, int *file);

/* Closes the file. Fails as fnc_fail does if that fails or if `written`, the netCDF status of
 * writing it, is an error. */
int netcdf_finish(const char *path, int file, int written);

/* Returns a netCDF status. */
int netcdf_put_attribute(int group, int variable, const char *name, const char *text);

#endif
