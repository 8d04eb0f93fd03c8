lib_LTLIBRARIES = libfuncentric.la

include_HEADERS = lib/include/funcentric.h lib/include/funcentric_mpi.h
pkginclude_HEADERS = \
	lib/include/funcentric/catcher.h \
	lib/include/funcentric/checkpoint.h \
	lib/include/funcentric/collectives.h \
	lib/include/funcentric/decomposition.h \
	lib/include/funcentric/launch.h \
	lib/include/funcentric/open_sweep.h \
	lib/include/funcentric/population.h \
	lib/include/funcentric/random.h \
	lib/include/funcentric/runtime.h \
	lib/include/funcentric/schwarz.h \
	lib/include/funcentric/status.h \
	lib/include/funcentric/sweep.h \
	lib/include/funcentric/time_loop.h

pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = lib/funcentric.pc

cmakedir = $(libdir)/cmake/funcentric
cmake_DATA = lib/funcentric-config.cmake lib/funcentric-config-version.cmake
EXTRA_DIST += $(cmake_DATA:=.in)
lib/%.cmake: lib/%.cmake.in Makefile
	$(AM_V_GEN)sed -e 's|[@]includedir@|$(includedir)|' -e 's|[@]libdir@|$(libdir)|' \
		-e 's|[@]version@|$(VERSION)|' \
		-e 's|[@]libraries@|$(libfuncentric_la_LIBADD) $(LIBS) -pthread|' $< >$@

# The static library is one object in which only the public names are global, so that no other can
# clash with a program's.
archivedir = $(libdir)
archive_DATA = lib/libfuncentric.a
lib/libfuncentric.a: libfuncentric.la
	$(AM_V_GEN)$(CC) -r -nostdlib -o lib/funcentric.o \
		$(foreach object,$(libfuncentric_la_OBJECTS),$(firstword \
			$(wildcard $(dir $(object)).libs/$(notdir $(object:.lo=.o))) $(object:.lo=.o))) && \
	$(OBJCOPY) --localize-hidden lib/funcentric.o && rm -f $@ && $(AR) rcs $@ lib/funcentric.o
CLEANFILES += $(cmake_DATA) $(archive_DATA) lib/funcentric.o

libfuncentric_la_CPPFLAGS = $(AM_CPPFLAGS) $(STARPU_CFLAGS) $(MPI_CFLAGS) $(HWLOC_CFLAGS) \
	$(XXHASH_CFLAGS) $(OPTIONAL_CFLAGS) -DCL_TARGET_OPENCL_VERSION=120 -DMPIRUN_PATH='"$(MPIRUN)"'
libfuncentric_la_CFLAGS = $(SOURCE_CFLAGS) -fvisibility=hidden
libfuncentric_la_LIBADD = $(STARPU_LIBS) $(MPI_LIBS) $(HWLOC_LIBS) $(XXHASH_LIBS) $(OPENCL_LIBS) \
	$(OPTIONAL_LIBS) -lm
libfuncentric_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^fnc_'

libfuncentric_la_SOURCES = \
	lib/base/bell.c \
	lib/base/bell.h \
	lib/base/clock.c \
	lib/base/clock.h \
	lib/base/error.c \
	lib/base/error.h \
	lib/base/exact_sum.c \
	lib/base/exact_sum.h \
	lib/base/fingerprint.c \
	lib/base/guard.c \
	lib/base/guard.h \
	lib/base/input_table.c \
	lib/base/input_table.h \
	lib/base/options.c \
	lib/base/options.h \
	lib/base/partition.c \
	lib/base/records.c \
	lib/base/records.h \
	lib/base/scratch.c \
	lib/base/scratch.h \
	lib/base/signals.c \
	lib/base/signals.h \
	lib/base/slice.c \
	lib/base/slice.h \
	lib/base/sums.c \
	lib/base/sums.h \
	lib/base/variables.c \
	lib/base/variables.h \
	lib/base/words.c \
	lib/base/words.h \
	lib/base/xxhash.h \
	lib/random/philox.h \
	lib/random/random.c \
	lib/random/streams.h \
	lib/comm/meeting.c \
	lib/comm/meeting.h \
	lib/comm/parcels.c \
	lib/comm/parcels.h \
	lib/comm/reduction.c \
	lib/comm/reduction.h \
	lib/comm/transfer.c \
	lib/comm/transfer.h \
	lib/comm/world.c \
	lib/comm/world.h \
	lib/process/children.c \
	lib/process/children.h \
	lib/process/cores.c \
	lib/process/cores.h \
	lib/process/escort.c \
	lib/process/escort.h \
	lib/process/hosts.c \
	lib/process/hosts.h \
	lib/process/keeper.c \
	lib/process/keeper.h \
	lib/process/launch.c \
	lib/process/launcher.c \
	lib/process/launcher.h \
	lib/process/mpirun.c \
	lib/process/mpirun.h \
	lib/process/relay.c \
	lib/process/relay.h \
	lib/process/supervisor.c \
	lib/process/supervisor.h \
	lib/runtime/bus.c \
	lib/runtime/bus.h \
	lib/runtime/collectives.c \
	lib/runtime/devices.c \
	lib/runtime/devices.h \
	lib/runtime/division.c \
	lib/runtime/division.h \
	lib/runtime/environment.c \
	lib/runtime/environment.h \
	lib/runtime/facts.c \
	lib/runtime/facts.h \
	lib/runtime/placement.c \
	lib/runtime/placement.h \
	lib/runtime/progress.c \
	lib/runtime/progress.h \
	lib/runtime/progress_bar.c \
	lib/runtime/queries.c \
	lib/runtime/runtime.c \
	lib/runtime/runtime.h \
	lib/runtime/start.c \
	lib/runtime/stop.c \
	lib/runtime/stop.h \
	lib/runtime/stop_signals.c \
	lib/runtime/usage.c \
	lib/runtime/usage.h \
	lib/runtime/workers.c \
	lib/runtime/workers.h \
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
	lib/balance/plan.c \
	lib/balance/plan.h \
	lib/balance/roster.c \
	lib/balance/roster.h \
	lib/balance/round.c \
	lib/balance/round.h \
	lib/mesh/communicate.c \
	lib/mesh/decomposition.c \
	lib/mesh/gather.c \
	lib/mesh/graph.c \
	lib/mesh/graph.h \
	lib/mesh/grid.c \
	lib/mesh/grid.h \
	lib/mesh/host.c \
	lib/mesh/host.h \
	lib/mesh/layout.c \
	lib/mesh/layout.h \
	lib/mesh/lists.c \
	lib/mesh/lists.h \
	lib/mesh/mesh.c \
	lib/mesh/mesh.h \
	lib/mesh/migration.c \
	lib/mesh/migration.h \
	lib/mesh/overlap.c \
	lib/mesh/overlap.h \
	lib/mesh/pattern.c \
	lib/mesh/pattern.h \
	lib/mesh/solution.c \
	lib/mesh/solution.h \
	lib/mesh/subdomain.c \
	lib/mesh/subdomain.h \
	lib/mesh/time_loop.c \
	lib/mesh/visit.c \
	lib/mesh/visit.h \
	lib/sweep/avoidance.c \
	lib/sweep/avoidance.h \
	lib/sweep/board.c \
	lib/sweep/board.h \
	lib/sweep/call.c \
	lib/sweep/call_state.c \
	lib/sweep/collector.c \
	lib/sweep/collector.h \
	lib/sweep/control.c \
	lib/sweep/control.h \
	lib/sweep/deal.c \
	lib/sweep/deal.h \
	lib/sweep/device.h \
	lib/sweep/fetch.c \
	lib/sweep/fetch.h \
	lib/sweep/helpers.c \
	lib/sweep/helpers.h \
	lib/sweep/inputs.c \
	lib/sweep/inputs.h \
	lib/sweep/journal.c \
	lib/sweep/journal.h \
	lib/sweep/journal_reader.c \
	lib/sweep/journal_reader.h \
	lib/sweep/messenger.c \
	lib/sweep/messenger.h \
	lib/sweep/open.c \
	lib/sweep/outputs.c \
	lib/sweep/outputs.h \
	lib/sweep/pace.c \
	lib/sweep/pace.h \
	lib/sweep/protocol.h \
	lib/sweep/queue.c \
	lib/sweep/queue.h \
	lib/sweep/ranges.c \
	lib/sweep/ranges.h \
	lib/sweep/replay.c \
	lib/sweep/replay.h \
	lib/sweep/run.c \
	lib/sweep/run.h \
	lib/sweep/solve.c \
	lib/population/array.c \
	lib/population/array.h \
	lib/population/balancing.c \
	lib/population/census.c \
	lib/population/device.h \
	lib/population/final.c \
	lib/population/history.c \
	lib/population/history.h \
	lib/population/integrate.c \
	lib/population/population.c \
	lib/population/population.h \
	lib/population/resampling.c \
	lib/population/saving.c \
	lib/population/timestep.c \
	lib/population/timestep.h \
	lib/population/weights.c \
	lib/population/weights.h \
	lib/schwarz/anderson.c \
	lib/schwarz/anderson.h \
	lib/schwarz/change.c \
	lib/schwarz/change.h \
	lib/schwarz/coarse.c \
	lib/schwarz/coarse.h \
	lib/schwarz/coarse_basis.c \
	lib/schwarz/coarse_basis.h \
	lib/schwarz/coarse_matrix.c \
	lib/schwarz/coarse_matrix.h \
	lib/schwarz/coarse_part.c \
	lib/schwarz/coarse_part.h \
	lib/schwarz/convergence.c \
	lib/schwarz/estimate.c \
	lib/schwarz/estimate.h \
	lib/schwarz/iterate.c \
	lib/schwarz/pieces.c \
	lib/schwarz/pieces.h \
	lib/schwarz/probing.c \
	lib/schwarz/probing.h

EXTRA_DIST += lib/runtime/prelude.cl

# NAME.cl.h is NAME.cl as a list of C strings, one a line, to be embedded in a binary.
%.cl.h: %.cl
	$(AM_V_GEN)$(MKDIR_P) $(@D) && sed 's/[\\"]/\\&/g; s/.*/"&\\n",/' $< >$@

if OPENCL
include_HEADERS += lib/include/funcentric_opencl.h
BUILT_SOURCES += lib/runtime/prelude.cl.h
libfuncentric_la_SOURCES += \
	lib/runtime/device_calls.c \
	lib/runtime/device_calls.h \
	lib/runtime/device_program.c \
	lib/runtime/device_program.h \
	lib/mesh/device.c \
	lib/sweep/device.c \
	lib/population/device.c
endif
