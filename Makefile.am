ACLOCAL_AMFLAGS = -I build-aux/m4 -I m4

# Contracting a*b+c is left to kernels that ask for it, so that results do not depend on -march.
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/lib/include -I$(srcdir)
AM_CFLAGS = -std=c11 -Wall -Wextra -ffp-contract=off -pthread
# The library and the command, but not tests, honour --enable-werror.
SOURCE_CFLAGS = $(AM_CFLAGS) $(WERROR)
LDADD = libfuncentric.la -lm

# Two jobs unless the user chose a number: tests spend much of their time waiting for mpirun.
AM_MAKEFLAGS = $(if $(filter -j% --jobserver%,$(MAKEFLAGS)),,-j2) --no-print-directory

bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
noinst_LTLIBRARIES =
TESTS =
BENCHMARKS =
BUILT_SOURCES =
CLEANFILES = $(EXTRA_PROGRAMS) $(BUILT_SOURCES)
EXTRA_DIST = bootstrap
.PHONY: demo

clean-local:
	rm -rf demo.out fuzz.out kernels.out

include lib/Makefile.am
include lib/python/Makefile.am
include codelets/Makefile.am
if FORTRAN
include lib/fortran/Makefile.am
endif
if APPS
include apps/Makefile.am
endif
include tests/Makefile.am
include doc/Makefile.am
