# `make bench` runs them all; `make bench BENCHMARKS=tests/bench/sweep.py` runs one.
# NAME.bench programs go in EXTRA_PROGRAMS.
EXTRA_DIST += $(BENCHMARKS)

.PHONY: bench
bench: all
	$(MAKE) $(AM_MAKEFLAGS) $(EXTRA_PROGRAMS) doc/examples/poisson.example$(EXEEXT)
	@status=0; for benchmark in $(BENCHMARKS); do \
	  $(HARNESS_ENVIRONMENT) $(PYTHON) $(srcdir)/$$benchmark || status=1; \
	done; exit $$status

EXTRA_DIST += tests/bench/measure.py tests/bench/work.h

BENCHMARKS += tests/bench/sweep.py
EXTRA_PROGRAMS += tests/bench/sweep.bench
tests_bench_sweep_bench_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
tests_bench_sweep_bench_LDADD = $(LDADD) $(MPI_LIBS)

BENCHMARKS += tests/bench/idealpoint.py
EXTRA_DIST += tests/bench/idealpoint.R tests/bench/idealpoint_nuts.py

BENCHMARKS += tests/bench/population.py
EXTRA_PROGRAMS += tests/bench/population.bench
tests_bench_population_bench_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
tests_bench_population_bench_LDADD = $(LDADD) $(MPI_LIBS)

BENCHMARKS += tests/bench/schwarz.py
EXTRA_PROGRAMS += tests/bench/schwarz.bench

BENCHMARKS += tests/bench/coarse.py tests/bench/short_steps.py
EXTRA_DIST += tests/bench/coarse_solves.py
EXTRA_PROGRAMS += tests/bench/short_steps.bench
tests_bench_short_steps_bench_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
tests_bench_short_steps_bench_LDADD = $(LDADD) $(MPI_LIBS)

BENCHMARKS += tests/bench/unlike.py
EXTRA_PROGRAMS += tests/bench/unlike.bench

if APPS
BENCHMARKS += tests/bench/launch.py
EXTRA_PROGRAMS += tests/bench/launch.bench
BENCHMARKS += tests/bench/boussinesq.py tests/bench/checkpoints.py
EXTRA_DIST += tests/bench/boussinesq_petsc.py
EXTRA_PROGRAMS += tests/bench/boussinesq.bench
tests_bench_boussinesq_bench_LDADD = libapps.la
endif
BENCHMARKS += tests/bench/dmc.py
EXTRA_DIST += tests/bench/dmc_numpy.py

BENCHMARKS += tests/bench/python.py tests/bench/arrays.py
EXTRA_DIST += tests/bench/python_maps.py
BENCHMARKS += tests/bench/commands.py
