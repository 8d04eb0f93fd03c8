# `make bench` runs them all; `make bench BENCHMARKS=tests/bench/sweep.py` runs one.
# NAME.bench programs go in EXTRA_PROGRAMS.
EXTRA_DIST += $(BENCHMARKS)

.PHONY: bench
bench: all $(EXTRA_PROGRAMS)
	@status=0; for benchmark in $(BENCHMARKS); do \
	  $(HARNESS_ENVIRONMENT) $(PYTHON) $(srcdir)/$$benchmark || status=1; \
	done; exit $$status
