AC_INIT([funcentric], [0.1.0])
AC_CONFIG_SRCDIR([lib/include/funcentric.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4 m4])
AC_REQUIRE_AUX_FILE([tap-driver.sh])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

AC_PROG_CC
# Only a test uses C++.
AC_CHECK_PROGS([CXX_FOR_TESTS], [$CXX g++ c++ clang++])
AC_PROG_AWK
AM_PROG_AR
AC_CHECK_TOOL([OBJCOPY], [objcopy], [:])
FNC_CHECK_FORTRAN
LT_INIT([disable-static])
PKG_PROG_PKG_CONFIG
AS_IF([test -z "$PKG_CONFIG"], [AC_MSG_ERROR([pkg-config is missing (Debian: pkg-config)])])

# The library
FNC_REQUIRE_MODULE([MPI], [ompi-c], [Open MPI], [libopenmpi-dev])
FNC_REQUIRE_MODULE([HWLOC], [hwloc >= 2.0], [hwloc 2], [libhwloc-dev])
PKG_CHECK_EXISTS([starpumpi-1.4], [starpu_series=1.4], [starpu_series=1.3])
FNC_REQUIRE_MODULE([STARPU], [starpumpi-$starpu_series starpu-$starpu_series],
                   [StarPU 1.4 or 1.3 with StarPU-MPI], [libstarpu-dev])
saved_libs=$LIBS
LIBS="$STARPU_LIBS $MPI_LIBS $LIBS"
AC_CHECK_FUNCS([starpu_mpi_shutdown_comm])
LIBS=$saved_libs
FNC_REQUIRE_MODULE([XXHASH], [libxxhash >= 0.8], [xxHash], [libxxhash-dev])
FNC_REQUIRE_HEADER([Random123/philox.h], [Random123], [librandom123-dev])
AC_ARG_ENABLE([opencl],
              [AS_HELP_STRING([--disable-opencl], [build without OpenCL, even where StarPU has it])])
FNC_CHECK_OPENCL
FNC_OPTIONAL_LIBRARY([KLU], [klu.h], [klu], [klu_defaults], [/usr/include/suitesparse],
                     [the coarse level], [libsuitesparse-dev], [OPTIONAL])
FNC_OPTIONAL_LIBRARY([METIS], [metis.h], [metis], [METIS_Free], [/usr/include/metis],
                     [the partitioning of graphs], [libmetis-dev], [OPTIONAL])
AC_SEARCH_LIBS([dlsym], [dl])
AC_PATH_PROGS([MPIRUN], [mpirun.openmpi mpirun])

# The command
AC_ARG_ENABLE([apps],
              [AS_HELP_STRING([--disable-apps], [build the library without the command])],
              [], [enable_apps=yes])
AM_CONDITIONAL([APPS], [test "$enable_apps" = yes])
AS_IF([test "$enable_apps" = yes], [
  FNC_REQUIRE_MODULE([JANSSON], [jansson], [Jansson], [libjansson-dev])
  FNC_REQUIRE_MODULE([NETCDF], [netcdf], [netCDF-C], [libnetcdf-dev])
  FNC_REQUIRE_MODULE([LAPACKE], [lapacke], [LAPACKE], [liblapacke-dev])
  FNC_REQUIRE_HEADER([csv.h], [libcsv], [libcsv-dev])
  FNC_REQUIRE_HEADER([utf8proc.h], [utf8proc], [libutf8proc-dev])
  FNC_OPTIONAL_LIBRARY([ARCHIVE], [archive.h], [archive], [archive_read_free], [/usr/include],
                       [packed input and .xlsx], [libarchive-dev], [READER])
  FNC_OPTIONAL_LIBRARY([EXPAT], [expat.h], [expat], [XML_ParserFree], [/usr/include],
                       [.xlsx], [libexpat1-dev], [READER])
  FNC_OPTIONAL_LIBRARY([READSTAT], [readstat.h], [readstat], [readstat_parser_free], [/usr/include],
                       [Stata files], [libreadstat-dev], [READER])
])

# Kernels for AVX2 are compiled apart and chosen at run time.
FNC_CHECK_AVX2

# The peers of tests and benchmarks are Debian packages, which belong to the system's Python.
AC_ARG_VAR([PYTHON], [the Python for tests and benchmarks])
AC_PATH_PROG([PYTHON], [python3], [], [/usr/bin$PATH_SEPARATOR$PATH])

AC_ARG_ENABLE([python], [AS_HELP_STRING([--disable-python], [do not test the Python package])])
AM_CONDITIONAL([PYTHON_TESTS], [test "$enable_python" != no])

AC_ARG_ENABLE([werror],
              [AS_HELP_STRING([--enable-werror], [treat warnings in the source as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

AC_CONFIG_FILES([Makefile lib/funcentric.pc])
AC_CONFIG_FILES([lib/fortran/funcentric-fortran.pc])
AC_OUTPUT
