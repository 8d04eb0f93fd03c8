# The programs that show what a reader read carry their own error messages, so that the hundreds
# of runs do not each load StarPU.
check_PROGRAMS += tests/apps/table/show_table tests/apps/table/number.test
tests_apps_table_show_table_SOURCES = tests/apps/table/show_table.c tests/apps/table/json.h \
	lib/base/error.c
tests_apps_table_show_table_CPPFLAGS = $(AM_CPPFLAGS)
tests_apps_table_show_table_LDADD = libtable.la
tests_apps_table_number_test_SOURCES = tests/apps/table/number.c apps/common/table/number.c
tests_apps_table_number_test_CPPFLAGS = $(AM_CPPFLAGS)
tests_apps_table_number_test_LDADD = -lm

TESTS += tests/apps/table/number.test tests/apps/table/tables.py
EXTRA_DIST += tests/apps/table/tables.py

TESTS += tests/apps/table/packed.py
EXTRA_DIST += tests/apps/table/packed.py tests/apps/table/showing.py
