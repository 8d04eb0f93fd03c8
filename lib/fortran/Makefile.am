AM_FCFLAGS = $(FORTRAN_FLAGS)

lib_LTLIBRARIES += libfuncentric_fortran.la
pkgconfig_DATA += lib/fortran/funcentric-fortran.pc

libfuncentric_fortran_la_SOURCES = \
	lib/fortran/checkpoint.f90 \
	lib/fortran/collectives.f90 \
	lib/fortran/decomposition.f90 \
	lib/fortran/funcentric.f90 \
	lib/fortran/glue.c \
	lib/fortran/open_sweep.f90 \
	lib/fortran/population.f90 \
	lib/fortran/random.f90 \
	lib/fortran/runtime.f90 \
	lib/fortran/schwarz.f90 \
	lib/fortran/subdomain.f90 \
	lib/fortran/support.f90 \
	lib/fortran/sweep.f90 \
	lib/fortran/time_loop.f90
libfuncentric_fortran_la_CPPFLAGS = $(AM_CPPFLAGS) $(MPI_CFLAGS)
libfuncentric_fortran_la_CFLAGS = $(SOURCE_CFLAGS) -fvisibility=hidden
libfuncentric_fortran_la_LIBADD = libfuncentric.la $(MPI_LIBS)
# A further optional argument keeps the source of a program working, but not its binary. So such a
# release has a new soname.
libfuncentric_fortran_la_LDFLAGS = -version-info 1:0:0 -no-undefined -R $(libdir)

# A module's file appears, in the top build folder, when its object does.
lib/fortran/random.lo lib/fortran/runtime.lo lib/fortran/subdomain.lo: lib/fortran/support.lo
lib/fortran/population.lo lib/fortran/sweep.lo: lib/fortran/random.lo lib/fortran/runtime.lo
lib/fortran/checkpoint.lo: lib/fortran/support.lo
lib/fortran/population.lo lib/fortran/sweep.lo lib/fortran/time_loop.lo: lib/fortran/checkpoint.lo
lib/fortran/decomposition.lo lib/fortran/time_loop.lo: lib/fortran/runtime.lo lib/fortran/subdomain.lo
lib/fortran/collectives.lo: lib/fortran/runtime.lo
lib/fortran/decomposition.lo: lib/fortran/collectives.lo
lib/fortran/schwarz.lo: lib/fortran/decomposition.lo
lib/fortran/funcentric.lo: lib/fortran/population.lo lib/fortran/schwarz.lo lib/fortran/sweep.lo \
	lib/fortran/time_loop.lo lib/fortran/open_sweep.lo
lib/fortran/open_sweep.lo: lib/fortran/sweep.lo

# Some compilers read the inner modules as well when a program uses the outer one.
fmoddir = $(pkgincludedir)/fortran
nodist_fmod_HEADERS = funcentric.mod funcentric_decomposition.mod funcentric_population.mod \
	funcentric_random.mod funcentric_runtime.mod funcentric_schwarz.mod \
	funcentric_subdomain.mod funcentric_support.mod funcentric_sweep.mod \
	funcentric_checkpoint.mod funcentric_collectives.mod \
	funcentric_open_sweep.mod funcentric_time_loop.mod
$(nodist_fmod_HEADERS): lib/fortran/funcentric.lo ;
CLEANFILES += *.mod
