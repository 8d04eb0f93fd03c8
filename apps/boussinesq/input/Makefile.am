# The text formats stand apart, for the fuzzer.
bathymetry_text_sources = \
	apps/boussinesq/input/columns.c \
	apps/boussinesq/input/columns.h \
	apps/boussinesq/input/esri.c \
	apps/boussinesq/input/fault_table.c \
	apps/boussinesq/input/fault_table.h \
	apps/boussinesq/input/gauge_list.c \
	apps/boussinesq/input/gauge_list.h \
	apps/boussinesq/input/matrix.c \
	apps/boussinesq/input/names.c \
	apps/boussinesq/input/raster.c \
	apps/boussinesq/input/raster.h \
	apps/boussinesq/input/source.c \
	apps/boussinesq/input/source.h \
	apps/boussinesq/input/xyz.c
noinst_LTLIBRARIES += libbathymetry.la
libapps_la_LIBADD += libbathymetry.la
libbathymetry_la_CPPFLAGS = $(APPS_CPPFLAGS)
libbathymetry_la_CFLAGS = $(SOURCE_CFLAGS)
libbathymetry_la_LIBADD = -ldl
libbathymetry_la_SOURCES = \
	$(bathymetry_text_sources) \
	apps/boussinesq/input/gdal_grid.c \
	apps/boussinesq/input/netcdf_grid.c \
	apps/boussinesq/input/netcdf_size.c \
	apps/boussinesq/input/netcdf_size.h \
	apps/boussinesq/input/read.c
