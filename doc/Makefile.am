# The manual is installed in the same tree, so that its links hold.
dist_doc_DATA = README.md
nobase_dist_doc_DATA = \
	doc/api.md \
	doc/architecture.md \
	doc/benchmarks.md \
	doc/boussinesq-model.md \
	doc/boussinesq.md \
	doc/checkpoint-format.md \
	doc/checkpoints.md \
	doc/command.md \
	doc/devices.md \
	doc/dmc.md \
	doc/examples/bratu.c \
	doc/examples/buoys.csv \
	doc/examples/chile2010.csv \
	doc/examples/filter.cir.in \
	doc/examples/finite_elements.py \
	doc/examples/first.c \
	doc/examples/fortran/adaptive.f90 \
	doc/examples/fortran/annealing.f90 \
	doc/examples/fortran/lowest.f \
	doc/examples/fortran/parabola.f90 \
	doc/examples/fortran/poisson.f90 \
	doc/examples/fortran/relax.f \
	doc/examples/fortran/walkers.f90 \
	doc/examples/ideal_chain.R \
	doc/examples/job.sh \
	doc/examples/numpy_dmc.py \
	doc/examples/opencl_sweep.c \
	doc/examples/optimiser.c \
	doc/examples/parabola.c \
	doc/examples/parabola.py \
	doc/examples/particle_filter.c \
	doc/examples/poisson.c \
	doc/examples/poisson.py \
	doc/examples/serial_poisson.c \
	doc/examples/serial_poisson.h \
	doc/examples/volatility.py \
	doc/examples/walkers.c \
	doc/examples/walkers.py \
	doc/fortran.md \
	doc/glossary.md \
	doc/idealpoint-model.md \
	doc/idealpoint.md \
	doc/input-files.md \
	doc/pictures/california.png \
	doc/pictures/senate.png \
	doc/pools.md \
	doc/population.md \
	doc/python.md \
	doc/running.md \
	doc/runtime.md \
	doc/schwarz.md \
	doc/sweep-command.md \
	doc/sweep.md \
	doc/tutorial.md

# NAME.example is built from NAME.c, and tests/examples.py runs it.
check_PROGRAMS += \
	doc/examples/bratu.example \
	doc/examples/first.example \
	doc/examples/optimiser.example \
	doc/examples/parabola.example \
	doc/examples/particle_filter.example \
	doc/examples/poisson.example \
	doc/examples/walkers.example
doc_examples_poisson_example_SOURCES = \
	doc/examples/poisson.c doc/examples/serial_poisson.c doc/examples/serial_poisson.h
doc_examples_first_example_CFLAGS = $(AM_CFLAGS) -Wno-unused-parameter
doc_examples_first_example_SOURCES = doc/examples/first.c
TESTS += tests/examples.py
EXTRA_DIST += tests/examples.py
