EXTRA_DIST += doc/api.md doc/architecture.md doc/benchmarks.md doc/checkpoint-format.md \
	doc/checkpoints.md doc/devices.md doc/idealpoint-model.md doc/input-files.md doc/population.md \
	doc/running.md doc/runtime.md doc/schwarz.md doc/sweep.md

# NAME.example is built from NAME.c, and tests/examples.py runs it.
check_PROGRAMS += \
	doc/examples/parabola.example \
	doc/examples/particle_filter.example \
	doc/examples/poisson.example \
	doc/examples/walkers.example
doc_examples_poisson_example_SOURCES = \
	doc/examples/poisson.c doc/examples/serial_poisson.c doc/examples/serial_poisson.h
TESTS += tests/examples.py
EXTRA_DIST += tests/examples.py
