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
	tests/apps/boussinesq/model/devices.py \
	tests/apps/boussinesq/model/islands.h \
	tests/apps/boussinesq/model/layouts.py \
	tests/apps/boussinesq/model/manufactured.h \
	tests/apps/boussinesq/model/waves.h

if OPENCL
check_PROGRAMS += tests/apps/boussinesq/model/show_physics
TESTS += tests/apps/boussinesq/model/devices.py
tests_apps_boussinesq_model_show_physics_SOURCES = tests/apps/boussinesq/model/show_physics.c
tests_apps_boussinesq_model_show_physics_LDADD = libapps.la
endif

tests_apps_boussinesq_model_exact_test_SOURCES = tests/apps/boussinesq/model/exact.c
tests_apps_boussinesq_model_exact_test_LDADD = libapps.la
tests_apps_boussinesq_model_robustness_test_SOURCES = tests/apps/boussinesq/model/robustness.c
tests_apps_boussinesq_model_robustness_test_LDADD = libapps.la
tests_apps_boussinesq_model_show_run_SOURCES = tests/apps/boussinesq/model/show_run.c
tests_apps_boussinesq_model_show_run_LDADD = libapps.la
tests_apps_boussinesq_model_tanks_test_SOURCES = tests/apps/boussinesq/model/tanks.c
tests_apps_boussinesq_model_tanks_test_LDADD = libapps.la

check_PROGRAMS += tests/apps/boussinesq/model/open_sides.test tests/apps/boussinesq/model/sphere.test
TESTS += tests/apps/boussinesq/model/open_sides.test tests/apps/boussinesq/model/sphere.test
tests_apps_boussinesq_model_open_sides_test_SOURCES = tests/apps/boussinesq/model/open_sides.c
tests_apps_boussinesq_model_open_sides_test_LDADD = libapps.la
tests_apps_boussinesq_model_sphere_test_SOURCES = tests/apps/boussinesq/model/sphere.c
tests_apps_boussinesq_model_sphere_test_LDADD = libapps.la
