check_PROGRAMS += \
	tests/apps/boussinesq/model/exact.test \
	tests/apps/boussinesq/model/robustness.test \
	tests/apps/boussinesq/model/show_run \
	tests/apps/boussinesq/model/tanks.test
TESTS += \
	tests/apps/boussinesq/model/exact.test \
	tests/apps/boussinesq/model/layouts.py \
	tests/apps/boussinesq/model/robustness.test \
	tests/apps/boussinesq/model/tanks.test
EXTRA_DIST += \
	tests/apps/boussinesq/model/islands.h \
	tests/apps/boussinesq/model/layouts.py \
	tests/apps/boussinesq/model/waves.h

tests_apps_boussinesq_model_exact_test_SOURCES = tests/apps/boussinesq/model/exact.c
tests_apps_boussinesq_model_exact_test_LDADD = libapps.la
tests_apps_boussinesq_model_robustness_test_SOURCES = tests/apps/boussinesq/model/robustness.c
tests_apps_boussinesq_model_robustness_test_LDADD = libapps.la
tests_apps_boussinesq_model_show_run_SOURCES = tests/apps/boussinesq/model/show_run.c
tests_apps_boussinesq_model_show_run_LDADD = libapps.la
tests_apps_boussinesq_model_tanks_test_SOURCES = tests/apps/boussinesq/model/tanks.c
tests_apps_boussinesq_model_tanks_test_LDADD = libapps.la
