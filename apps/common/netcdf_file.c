#include "netcdf_file.h"

#include <dlfcn.h>
#include <funcentric.h>
#include <stdlib.h>
#include <string.h>

/* HDF5's exit handler crashes on a file that it could not close, as on a full disk. We close our
 * own files, so it is not needed. The switch is looked up because only netCDF links HDF5.
 */
void netcdf_begin(void) {
    /* It would refuse a file system that has no locks, and no other process has our files. */
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", 0);
    int (*dont_atexit)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, "H5dont_atexit");
    if (dont_atexit)
        dont_atexit();
}

static int check(const char *path, int status) {
    return status ? fnc_fail("cannot write %s: %s; is the disk full?", path, nc_strerror(status))
                  : 0;
}

int netcdf_create(const char *path, int *file) {
    if (!path)
        return FNC_ERROR_SYSTEM;
    netcdf_begin();
    return check(path, nc_create(path, NC_NETCDF4 | NC_CLOBBER, file));
}

int netcdf_finish(const char *path, int file, int written) {
    int closed = nc_close(file);
    return check(path, written ? written : closed);
}

int netcdf_put_attribute(int group, int variable, const char *name, const char *text) {
    return nc_put_att_text(group, variable, name, strlen(text), text);
}
