boussinesq_tests = \
	tests/apps/boussinesq/defaults.py \
	tests/apps/boussinesq/options.py \
	tests/apps/boussinesq/results.py \
	tests/apps/boussinesq/tsunami.py
TESTS += $(boussinesq_tests)
EXTRA_DIST += $(boussinesq_tests) tests/apps/boussinesq/basins.py
