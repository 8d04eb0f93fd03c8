check_PROGRAMS += tests/apps/rollcall/show_rollcall
tests_apps_rollcall_show_rollcall_SOURCES = tests/apps/rollcall/show_rollcall.c lib/base/error.c
tests_apps_rollcall_show_rollcall_CPPFLAGS = $(AM_CPPFLAGS)
tests_apps_rollcall_show_rollcall_LDADD = librollcall.la libtable.la

rollcall_tests = \
	tests/apps/rollcall/generated.py \
	tests/apps/rollcall/identity.py \
	tests/apps/rollcall/layouts.py \
	tests/apps/rollcall/real_files.py
TESTS += $(rollcall_tests)
EXTRA_DIST += $(rollcall_tests) tests/apps/rollcall/reading.py
