# FNC_MISSING(NAME, DEBIAN-PACKAGE)
AC_DEFUN([FNC_MISSING], [AC_MSG_ERROR([$1 is missing. On Debian or Ubuntu install $2.])])

# FNC_REQUIRE_MODULE(PREFIX, PKG-CONFIG-MODULES, NAME, DEBIAN-PACKAGE)
# Its headers count as system headers, so that our warnings are about our code.
AC_DEFUN([FNC_REQUIRE_MODULE], [
  PKG_CHECK_MODULES([$1], [$2], [], [FNC_MISSING([$3], [$4])])
  $1_CFLAGS=`echo " $$1_CFLAGS" | sed 's/ -I/ -isystem /g'`
])

# FNC_REQUIRE_HEADER(HEADER, NAME, DEBIAN-PACKAGE)
AC_DEFUN([FNC_REQUIRE_HEADER], [AC_CHECK_HEADER([$1], [], [FNC_MISSING([$2], [$3])])])

# FNC_CHECK_AVX2: sets the conditional AVX2, HAVE_AVX2 and AVX2_CFLAGS.
AC_DEFUN([FNC_CHECK_AVX2], [
  AC_MSG_CHECKING([whether $CC can build AVX2 kernels])
  fnc_saved_cflags=$CFLAGS
  CFLAGS="$CFLAGS -mavx2 -mfma"
  AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <immintrin.h>]],
                     [[__m256 x = _mm256_setzero_ps();
                       x = _mm256_fmadd_ps(x, x, x);
                       return __builtin_cpu_supports("avx2");]])],
    [fnc_avx2=yes
     AC_SUBST([AVX2_CFLAGS], ["-mavx2 -mfma"])
     AC_DEFINE([HAVE_AVX2], [1], [Define if the AVX2 kernels are built.])],
    [fnc_avx2=no])
  CFLAGS=$fnc_saved_cflags
  AC_MSG_RESULT([$fnc_avx2])
  AM_CONDITIONAL([AVX2], [test "$fnc_avx2" = yes])
])

# FNC_CHECK_OPENCL: sets the conditional OPENCL, HAVE_OPENCL and OPENCL_LIBS, as $enable_opencl allows.
AC_DEFUN([FNC_CHECK_OPENCL], [
  AC_MSG_CHECKING([for OpenCL, and a StarPU that can use it])
  fnc_saved_cppflags=$CPPFLAGS fnc_saved_libs=$LIBS fnc_opencl=no
  CPPFLAGS="$CPPFLAGS $STARPU_CFLAGS" LIBS="$STARPU_LIBS -lOpenCL $LIBS"
  AS_IF([test "$enable_opencl" != no], [AC_LINK_IFELSE(
    [AC_LANG_PROGRAM([[#include <starpu.h>]],
                     [[cl_command_queue queue;
                       starpu_opencl_get_queue(0, &queue);
                       return clFinish(queue);]])],
    [fnc_opencl=yes
     AC_SUBST([OPENCL_LIBS], [-lOpenCL])
     AC_DEFINE([HAVE_OPENCL], [1], [Define if OpenCL variants can run.])])])
  CPPFLAGS=$fnc_saved_cppflags LIBS=$fnc_saved_libs
  AC_MSG_RESULT([$fnc_opencl])
  AS_IF([test "$enable_opencl$fnc_opencl" = yesno], [FNC_MISSING([OpenCL], [ocl-icd-opencl-dev])])
  AM_CONDITIONAL([OPENCL], [test "$fnc_opencl" = yes])
])

# FNC_OPTIONAL_LIBRARY(PREFIX, HEADER, LIBRARY, FUNCTION, FOLDER, WHAT-IS-LOST, DEBIAN-PACKAGE, GROUP)
# Defines HAVE_PREFIX, and adds to GROUP_CFLAGS and GROUP_LIBS, unless --without-LIBRARY is
# given. The header may be in FOLDER.
AC_DEFUN([FNC_OPTIONAL_LIBRARY], [
  AC_ARG_WITH([$3], [AS_HELP_STRING([--without-$3], [build without $6])])
  AC_MSG_CHECKING([for $1])
  fnc_saved_cppflags=$CPPFLAGS fnc_saved_libs=$LIBS fnc_found=no
  for fnc_flags in "" "-isystem $5"; do
    CPPFLAGS="$fnc_saved_cppflags $fnc_flags" LIBS="-l$3 $fnc_saved_libs"
    AS_IF([test "$with_$3" != no],
          [AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]], [[$4(0);]])], [fnc_found=yes; break])])
  done
  CPPFLAGS=$fnc_saved_cppflags LIBS=$fnc_saved_libs
  AC_MSG_RESULT([$fnc_found])
  AS_CASE([$with_$3$fnc_found],
          [*yes], [AC_DEFINE([HAVE_$1], [1], [Define if $1 is there.])
                   $8_CFLAGS="[$]$8_CFLAGS $fnc_flags" $8_LIBS="[$]$8_LIBS -l$3"],
          [yesno], [FNC_MISSING([$1], [$7])],
          [no], [AC_MSG_WARN([building without $6, which needs $1 (Debian: $7)])])
  AC_SUBST([$8_CFLAGS])
  AC_SUBST([$8_LIBS])
])
