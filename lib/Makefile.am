lib_LTLIBRARIES = libfuncentric.la

include_HEADERS = lib/include/funcentric.h lib/include/funcentric_mpi.h
pkginclude_HEADERS = \
	lib/include/funcentric/random.h \
	lib/include/funcentric/runtime.h \
	lib/include/funcentric/status.h \
	lib/include/funcentric/sweep.h

libfuncentric_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS) $(MPI_CFLAGS) $(HWLOC_CFLAGS) \
	$(XXHASH_CFLAGS)
libfuncentric_la_CFLAGS = $(SOURCE_CFLAGS) -fvisibility=hidden
libfuncentric_la_LIBADD = $(STARPU_LIBS) $(MPI_LIBS) $(HWLOC_LIBS) $(XXHASH_LIBS) -lm
libfuncentric_la_LDFLAGS = -version-info 0:0:0 -no-undefined

libfuncentric_la_SOURCES = \
	lib/random/random.c \
	lib/random/streams.h \
	lib/runtime/error.c \
	lib/runtime/error.h
