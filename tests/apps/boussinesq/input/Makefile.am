check_PROGRAMS += tests/apps/boussinesq/input/show_raster
tests_apps_boussinesq_input_show_raster_SOURCES = tests/apps/boussinesq/input/show_raster.c \
	apps/common/memory.c apps/common/netcdf_file.c lib/base/error.c
tests_apps_boussinesq_input_show_raster_CPPFLAGS = $(APPS_CPPFLAGS)
tests_apps_boussinesq_input_show_raster_LDADD = libbathymetry.la libtable.la $(NETCDF_LIBS) -ldl

bathymetry_tests = \
	tests/apps/boussinesq/input/netcdf_grids.py \
	tests/apps/boussinesq/input/real_grids.py \
	tests/apps/boussinesq/input/text_grids.py
TESTS += $(bathymetry_tests)
EXTRA_DIST += $(bathymetry_tests) tests/apps/boussinesq/input/rasters.py
