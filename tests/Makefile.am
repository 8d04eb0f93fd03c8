# NAME.test is a serial C test, NAME.mpi a C test that runs with no launcher and on 1 to 4 ranks,
# and NAME.py a test of the command. Each speaks TAP. A C test's source is NAME.c.
TEST_EXTENSIONS = .test .mpi .py
TAP_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
TEST_LOG_DRIVER = $(TAP_DRIVER)
MPI_LOG_DRIVER = $(TAP_DRIVER)
PY_LOG_DRIVER = $(TAP_DRIVER)
LARGE_TESTS =
TEST_LOG_COMPILER = timeout $$((240 * $${FUNCENTRIC_TEST_SLOWDOWN:-1}))
MPI_LOG_COMPILER = $(PYTHON) $(srcdir)/tests/on_all_ranks.py
PY_LOG_COMPILER = $(PYTHON)

HARNESS_ENVIRONMENT = PYTHONPATH='$(abs_srcdir)/tests' PYTHONDONTWRITEBYTECODE=1 \
	FUNCENTRIC_BUILD='$(abs_builddir)' MPIRUN='$(MPIRUN)' CXX='$(CXX_FOR_TESTS)'
AM_TESTS_ENVIRONMENT = export $(HARNESS_ENVIRONMENT) HIDE_DRIVERS=1 BUILD_CFLAGS='$(CFLAGS)' \
	PYTHON_IS_TESTED='$(PYTHON_IS_TESTED)';

EXTRA_DIST += tests/harness.py tests/on_all_ranks.py tests/tap.h

include tests/lib.am
include tests/fortran/Makefile.am
if PYTHON_TESTS
PYTHON_IS_TESTED = yes
include tests/python/Makefile.am
endif
if APPS
include tests/apps/Makefile.am
endif
include tests/bench/Makefile.am
