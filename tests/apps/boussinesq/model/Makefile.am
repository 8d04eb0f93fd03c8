check_PROGRAMS += \
	tests/apps/boussinesq/model/exact.test \
	tests/apps/boussinesq/model/robustness.test
TESTS += \
	tests/apps/boussinesq/model/exact.test \
	tests/apps/boussinesq/model/robustness.test
EXTRA_DIST += \
	tests/apps/boussinesq/model/islands.h \
	tests/apps/boussinesq/model/waves.h

tests_apps_boussinesq_model_exact_test_SOURCES = tests/apps/boussinesq/model/exact.c
tests_apps_boussinesq_model_exact_test_LDADD = libapps.la
tests_apps_boussinesq_model_robustness_test_SOURCES = tests/apps/boussinesq/model/robustness.c
tests_apps_boussinesq_model_robustness_test_LDADD = libapps.la
