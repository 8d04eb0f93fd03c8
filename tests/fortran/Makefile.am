TESTS += tests/fortran/examples.py tests/fortran/binding.py
EXTRA_DIST += tests/fortran/examples.py tests/fortran/binding.py

if FORTRAN
FORTRAN_LDADD = libfuncentric_fortran.la libfuncentric.la

check_PROGRAMS += \
	doc/examples/fortran/adaptive.example \
	doc/examples/fortran/annealing.example \
	doc/examples/fortran/parabola.example \
	doc/examples/fortran/poisson.example \
	doc/examples/fortran/walkers.example \
	tests/fortran/isolation.test \
	tests/fortran/patterns.test
doc_examples_fortran_adaptive_example_SOURCES = doc/examples/fortran/adaptive.f90
doc_examples_fortran_adaptive_example_LDADD = $(FORTRAN_LDADD)
doc_examples_fortran_annealing_example_SOURCES = doc/examples/fortran/annealing.f90
doc_examples_fortran_annealing_example_LDADD = $(FORTRAN_LDADD)
doc_examples_fortran_parabola_example_SOURCES = doc/examples/fortran/parabola.f90
doc_examples_fortran_parabola_example_LDADD = doc/examples/fortran/lowest.o $(FORTRAN_LDADD)
doc_examples_fortran_poisson_example_SOURCES = doc/examples/fortran/poisson.f90
doc_examples_fortran_poisson_example_LDADD = doc/examples/fortran/relax.o $(FORTRAN_LDADD)
doc_examples_fortran_walkers_example_SOURCES = doc/examples/fortran/walkers.f90
doc_examples_fortran_walkers_example_LDADD = $(FORTRAN_LDADD)
tests_fortran_isolation_test_SOURCES = tests/fortran/isolation.f90
tests_fortran_isolation_test_LDADD = $(FORTRAN_LDADD)
tests_fortran_patterns_test_SOURCES = tests/fortran/patterns.f90 tests/fortran/twins.c \
	tests/fortran/checks.f90 tests/fortran/sweeps.f90 tests/fortran/populations.f90 \
	tests/fortran/subdomains.f90 tests/fortran/checkpoints.f90
tests_fortran_patterns_test_LDADD = $(FORTRAN_LDADD)

doc/examples/fortran/parabola.o doc/examples/fortran/poisson.o doc/examples/fortran/walkers.o \
	doc/examples/fortran/adaptive.o doc/examples/fortran/annealing.o \
	tests/fortran/isolation.o tests/fortran/checks.o: lib/fortran/funcentric.lo
tests/fortran/sweeps.o tests/fortran/populations.o tests/fortran/subdomains.o: tests/fortran/checks.o
tests/fortran/checkpoints.o: tests/fortran/checks.o
tests/fortran/patterns.o: tests/fortran/sweeps.o tests/fortran/populations.o \
	tests/fortran/subdomains.o tests/fortran/checkpoints.o

# Fortran 2018 warns of COMMON, which these two are there to show.
doc/examples/fortran/parabola.o doc/examples/fortran/poisson.o: \
	private AM_FCFLAGS = $(FORTRAN_77_FLAGS)

# Automake would look for a second compiler for fixed-form files.
doc/examples/fortran/%.o: doc/examples/fortran/%.f
	$(AM_V_FC)$(MKDIR_P) $(@D) && $(FC) $(FORTRAN_77_FLAGS) $(FCFLAGS) -c -o $@ $<
endif
