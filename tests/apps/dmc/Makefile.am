DMC_TESTS = tests/apps/dmc/devices.py tests/apps/dmc/usage.py tests/apps/dmc/validation.py \
	tests/apps/dmc/properties.py
check_PROGRAMS += tests/apps/dmc/statistics.test
TESTS += tests/apps/dmc/statistics.test $(DMC_TESTS)
EXTRA_DIST += $(DMC_TESTS) tests/apps/dmc/physics.py tests/apps/dmc/runs.py tests/apps/dmc/pair.py

tests_apps_dmc_statistics_test_SOURCES = tests/apps/dmc/statistics.c
tests_apps_dmc_statistics_test_LDADD = libapps.la
