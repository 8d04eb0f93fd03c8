#ifndef APPS_BOUSSINESQ_INPUT_NETCDF_SIZE_H
#define APPS_BOUSSINESQ_INPUT_NETCDF_SIZE_H

/* The bytes that an open classic file must at least have, and 0 for NetCDF-4. netCDF-C reads zeros
 * past the end of a classic file, so a download that was cut short would pass for a coast. */
double netcdf_least_size(int file);

#endif
