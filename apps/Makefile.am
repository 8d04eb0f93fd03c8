APPS_CPPFLAGS = $(AM_CPPFLAGS) $(JANSSON_CFLAGS) $(NETCDF_CFLAGS) $(LAPACKE_CFLAGS)

# The whole command but main.c, so that tests can link its parts. Each folder adds its sources.
noinst_LTLIBRARIES += libapps.la
libapps_la_CPPFLAGS = $(APPS_CPPFLAGS)
libapps_la_CFLAGS = $(SOURCE_CFLAGS)
libapps_la_LIBADD = libfuncentric.la -lm
libapps_la_SOURCES = apps/commands.h

include apps/common/Makefile.am
include apps/common/simd/Makefile.am
include apps/idealpoint/Makefile.am
include apps/idealpoint/model/Makefile.am
include apps/info/Makefile.am
include apps/parabola/Makefile.am
include apps/common/table/Makefile.am
include apps/idealpoint/input/Makefile.am
