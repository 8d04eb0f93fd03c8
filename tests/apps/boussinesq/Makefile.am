boussinesq_tests = tests/apps/boussinesq/options.py tests/apps/boussinesq/results.py
TESTS += $(boussinesq_tests)
EXTRA_DIST += $(boussinesq_tests) tests/apps/boussinesq/basins.py
