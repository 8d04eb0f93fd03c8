EXTRA_DIST += tests/apps/running.py

check_PROGRAMS += tests/apps/common/output.test
TESTS += tests/apps/common/output.test
tests_apps_common_output_test_SOURCES = tests/apps/common/output.c
tests_apps_common_output_test_LDADD = libapps.la
include tests/apps/table/Makefile.am
include tests/apps/rollcall/Makefile.am
include tests/apps/boussinesq/Makefile.am
include tests/apps/boussinesq/input/Makefile.am
include tests/apps/sweep/Makefile.am
include tests/apps/resume/Makefile.am
include tests/fuzz/Makefile.am
include tests/apps/idealpoint/model/Makefile.am
include tests/apps/dmc/Makefile.am
include tests/apps/pictures/Makefile.am

COMMAND_TESTS = tests/apps/command.py tests/apps/idealpoint_command.py tests/apps/parabola.py \
	tests/apps/idealpoint_findings.py
LARGE_TESTS += tests/apps/idealpoint_mixing.py
EXTRA_DIST += tests/apps/idealpoint_mixing.py
TESTS += $(COMMAND_TESTS)
EXTRA_DIST += $(COMMAND_TESTS)
include tests/apps/boussinesq/model/Makefile.am

TESTS += tests/apps/run.py
EXTRA_DIST += tests/apps/run.py
