# FNC_FORTRAN_OPTION: hides the compiler from AC_PROG_FC after --disable-fortran.
AC_DEFUN([FNC_FORTRAN_OPTION], [
  AC_ARG_ENABLE([fortran], [AS_HELP_STRING([--disable-fortran], [leave out the Fortran module])])
  AS_IF([test "$enable_fortran" = no], [FC=no])
])

# FNC_CHECK_FORTRAN: sets the conditional FORTRAN, FORTRAN_FLAGS and FORTRAN_77_FLAGS.
# It comes before LT_INIT, which leaves Fortran out where FC is "no".
AC_DEFUN([FNC_CHECK_FORTRAN], [
  AC_REQUIRE([FNC_FORTRAN_OPTION])
  AC_REQUIRE([AC_PROG_FC])
  AC_MSG_CHECKING([whether to build the Fortran module])
  AC_LANG_PUSH([Fortran])
  AC_LINK_IFELSE([[
      module conftest_module
      contains
      subroutine take(x) bind(C)
      type(*), contiguous :: x(..)
      end subroutine
      end module
      program main
      end program]], [fnc_fortran=yes], [fnc_fortran=no FC=no])
  AC_LANG_POP([Fortran])
  rm -f conftest_module.mod
  AC_MSG_RESULT([$fnc_fortran])
  AS_IF([test "$enable_fortran,$fnc_fortran" = yes,no],
        [FNC_MISSING([A Fortran 2018 compiler], [gfortran])])
  AM_CONDITIONAL([FORTRAN], [test "$fnc_fortran" = yes])
  # Without -frecursive, gfortran may keep local arrays where all threads share them.
  AS_IF([test "$ac_cv_fc_compiler_gnu" = yes], [
    FORTRAN_77_FLAGS='-Wall -Wextra -ffp-contract=off'
    FORTRAN_FLAGS='$(FORTRAN_77_FLAGS) -std=f2018 -frecursive $(WERROR)'
  ])
  AC_SUBST([FORTRAN_FLAGS])
  AC_SUBST([FORTRAN_77_FLAGS])
])
