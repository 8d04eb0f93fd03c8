check_PROGRAMS += \
	tests/apps/idealpoint/model/alignment.test \
	tests/apps/idealpoint/model/kernel_portable.test \
	tests/apps/idealpoint/model/moves.test \
	tests/apps/idealpoint/model/summarise
TESTS += \
	tests/apps/idealpoint/model/alignment.test \
	tests/apps/idealpoint/model/kernel_portable.test \
	tests/apps/idealpoint/model/moves.test \
	tests/apps/idealpoint/model/diagnostics.py \
	tests/apps/idealpoint/model/validation.py
EXTRA_DIST += \
	tests/apps/idealpoint/model/diagnostics.R \
	tests/apps/idealpoint/model/diagnostics.py \
	tests/apps/idealpoint/model/validation.py

tests_apps_idealpoint_model_alignment_test_SOURCES = tests/apps/idealpoint/model/alignment.c
tests_apps_idealpoint_model_alignment_test_LDADD = libapps.la
tests_apps_idealpoint_model_moves_test_SOURCES = tests/apps/idealpoint/model/moves.c
tests_apps_idealpoint_model_moves_test_LDADD = libapps.la
tests_apps_idealpoint_model_summarise_SOURCES = tests/apps/idealpoint/model/summarise.c
tests_apps_idealpoint_model_summarise_LDADD = libapps.la

tests_apps_idealpoint_model_kernel_portable_test_SOURCES = tests/apps/idealpoint/model/kernel.c
tests_apps_idealpoint_model_kernel_portable_test_CFLAGS = $(SIMD_PORTABLE_CFLAGS)
tests_apps_idealpoint_model_kernel_portable_test_LDADD = libapps.la

if AVX2
check_PROGRAMS += tests/apps/idealpoint/model/kernel_avx2.test
TESTS += tests/apps/idealpoint/model/kernel_avx2.test
tests_apps_idealpoint_model_kernel_avx2_test_SOURCES = tests/apps/idealpoint/model/kernel.c
tests_apps_idealpoint_model_kernel_avx2_test_CFLAGS = $(SIMD_AVX2_CFLAGS)
tests_apps_idealpoint_model_kernel_avx2_test_LDADD = libapps.la
endif
