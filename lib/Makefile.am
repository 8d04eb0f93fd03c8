lib_LTLIBRARIES = libfuncentric.la

include_HEADERS = lib/include/funcentric.h lib/include/funcentric_mpi.h
pkginclude_HEADERS = \
	lib/include/funcentric/checkpoint.h \
	lib/include/funcentric/decomposition.h \
	lib/include/funcentric/population.h \
	lib/include/funcentric/random.h \
	lib/include/funcentric/runtime.h \
	lib/include/funcentric/schwarz.h \
	lib/include/funcentric/status.h \
	lib/include/funcentric/sweep.h \
	lib/include/funcentric/time_loop.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib/funcentric.pc

libfuncentric_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS) $(MPI_CFLAGS) $(HWLOC_CFLAGS) \
	$(XXHASH_CFLAGS) -DCL_TARGET_OPENCL_VERSION=120
libfuncentric_la_CFLAGS = $(SOURCE_CFLAGS) -fvisibility=hidden
libfuncentric_la_LIBADD = $(STARPU_LIBS) $(MPI_LIBS) $(HWLOC_LIBS) $(XXHASH_LIBS) $(OPENCL_LIBS) -lm
libfuncentric_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^fnc_'

libfuncentric_la_SOURCES = \
	lib/checkpoint/checkpoint.c \
	lib/checkpoint/checkpoint.h \
	lib/checkpoint/files.c \
	lib/checkpoint/files.h \
	lib/checkpoint/format.c \
	lib/checkpoint/format.h \
	lib/checkpoint/problem.c \
	lib/checkpoint/problem.h \
	lib/checkpoint/snapshot.c \
	lib/checkpoint/snapshot.h \
	lib/population/array.c \
	lib/population/array.h \
	lib/population/balancing.c \
	lib/population/census.c \
	lib/population/history.c \
	lib/population/history.h \
	lib/population/integrate.c \
	lib/population/population.c \
	lib/population/population.h \
	lib/population/saving.c \
	lib/population/timestep.c \
	lib/population/timestep.h \
	lib/random/random.c \
	lib/random/streams.h \
	lib/runtime/balance.c \
	lib/runtime/balance.h \
	lib/runtime/bus_cache.c \
	lib/runtime/bus_cache.h \
	lib/runtime/division.c \
	lib/runtime/division.h \
	lib/runtime/environment.c \
	lib/runtime/environment.h \
	lib/runtime/error.c \
	lib/runtime/error.h \
	lib/runtime/facts.c \
	lib/runtime/parcels.c \
	lib/runtime/parcels.h \
	lib/runtime/placement.c \
	lib/runtime/placement.h \
	lib/runtime/progress.c \
	lib/runtime/progress.h \
	lib/runtime/roster.c \
	lib/runtime/roster.h \
	lib/runtime/round.c \
	lib/runtime/round.h \
	lib/runtime/runtime.c \
	lib/runtime/runtime.h \
	lib/runtime/stop.c \
	lib/runtime/stop.h \
	lib/runtime/transfer.c \
	lib/runtime/transfer.h \
	lib/runtime/usage.c \
	lib/runtime/usage.h \
	lib/runtime/workers.c \
	lib/runtime/workers.h \
	lib/runtime/world.c \
	lib/runtime/world.h \
	lib/schwarz/anderson.c \
	lib/schwarz/anderson.h \
	lib/schwarz/change.c \
	lib/schwarz/change.h \
	lib/schwarz/decomposition.c \
	lib/schwarz/decomposition.h \
	lib/schwarz/gather.c \
	lib/schwarz/grid.c \
	lib/schwarz/grid.h \
	lib/schwarz/iterate.c \
	lib/schwarz/layout.c \
	lib/schwarz/layout.h \
	lib/schwarz/overlap.c \
	lib/schwarz/overlap.h \
	lib/schwarz/solution.c \
	lib/schwarz/subdomain.c \
	lib/schwarz/time_loop.c \
	lib/schwarz/visit.c \
	lib/sweep/call.c \
	lib/sweep/call_state.c \
	lib/sweep/deal.c \
	lib/sweep/fetch.c \
	lib/sweep/helpers.c \
	lib/sweep/helpers.h \
	lib/sweep/inputs.c \
	lib/sweep/inputs.h \
	lib/sweep/journal.c \
	lib/sweep/journal.h \
	lib/sweep/journal_reader.c \
	lib/sweep/journal_reader.h \
	lib/sweep/keeper.c \
	lib/sweep/outputs.c \
	lib/sweep/outputs.h \
	lib/sweep/pace.c \
	lib/sweep/pace.h \
	lib/sweep/partition.c \
	lib/sweep/protocol.h \
	lib/sweep/ranges.c \
	lib/sweep/ranges.h \
	lib/sweep/run.c \
	lib/sweep/slots.c \
	lib/sweep/solve.c \
	lib/sweep/sweep.h
