check_PROGRAMS += tests/apps/sweep/mpi_size
tests_apps_sweep_mpi_size_CPPFLAGS = $(MPI_CFLAGS)
tests_apps_sweep_mpi_size_LDADD = $(MPI_LIBS)

SWEEP_COMMAND_TESTS = \
	tests/apps/sweep/cases.py \
	tests/apps/sweep/decks.py \
	tests/apps/sweep/designs.py \
	tests/apps/sweep/growing.py \
	tests/apps/sweep/hosts.py \
	tests/apps/sweep/ngspice.py \
	tests/apps/sweep/processes.py \
	tests/apps/sweep/r_example.py
TESTS += $(SWEEP_COMMAND_TESTS)
EXTRA_DIST += $(SWEEP_COMMAND_TESTS) tests/apps/sweep/sweeping.py

LARGE_TESTS += tests/apps/sweep/large.py
EXTRA_DIST += tests/apps/sweep/large.py
