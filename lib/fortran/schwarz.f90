! Additive Schwarz iterations: solve on every subdomain, exchange the overlaps, repeat.
module funcentric_schwarz
    use, intrinsic :: iso_c_binding
    use funcentric_support
    use funcentric_runtime
    use funcentric_subdomain
    use funcentric_decomposition
    implicit none
    private
    public :: fnc_additive_schwarz_iterations, fnc_schwarz_report, fnc_solution_report
    public :: fnc_simple_convergence_test, fnc_global_convergence_test
    public :: fnc_error_convergence_test, fnc_residual_convergence_test
    public :: fnc_communicate_fn, fnc_convergence_test_fn

    ! The changes and the norm are squared. The error and the residual are not.
    type :: fnc_schwarz_report
        integer :: iterations = 0
        logical :: converged = .false.
        real(c_double) :: largest_relative_change = 0, change = 0, norm = 0
        real(c_double) :: estimated_error = 0, residual = 0
        integer :: setup_rounds = 0
    end type

    abstract interface
        subroutine fnc_communicate_fn(solution)
            import
            type(fnc_solution), intent(in) :: solution
        end subroutine
        logical function fnc_convergence_test_fn(solution, previous, threshold)
            import
            type(fnc_solution), intent(in) :: solution, previous
            real(c_double), intent(in) :: threshold
        end function

        integer(c_int) function c_test(user, solution, previous, threshold, converged) bind(C)
            import
            type(c_ptr), value :: user, solution, previous
            real(c_double), value :: threshold
            integer(c_int64_t), intent(out) :: converged
        end function
    end interface

    type :: method
        procedure(fnc_subdomain_fn), pointer, nopass :: solve => null(), set_bc => null()
        procedure(fnc_communicate_fn), pointer, nopass :: communicate => null()
        procedure(fnc_convergence_test_fn), pointer, nopass :: test => null()
        procedure(fnc_reduce_fn), pointer, nopass :: residual => null()
        integer(c_int64_t) :: points = 0
    end type

    ! For the residual test, which the program calls without it.
    type(c_ptr) :: testing = c_null_ptr

    type, bind(C) :: schwarz_options
        integer(c_size_t) :: size = 0
        integer(c_int64_t) :: acceleration = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: progress_user = c_null_ptr
        integer(c_int64_t) :: no_norms = 0, coarse = 0
        type(c_ptr) :: coarse_basis = c_null_ptr
        integer(c_int64_t) :: renew = 0
        real(c_double) :: trusted_change = 0
        type(c_funptr) :: residual = c_null_funptr
    end type

    type, bind(C) :: c_report
        integer(c_int64_t) :: iterations, converged
        real(c_double) :: largest_relative_change, change, norm, estimated_error, residual
        integer(c_int64_t) :: setup_rounds
    end type

    procedure(c_test), bind(C, name='fnc_simple_convergence_test') :: c_simple_test
    procedure(c_test), bind(C, name='fnc_global_convergence_test') :: c_global_test
    procedure(c_test), bind(C, name='fnc_error_convergence_test') :: c_error_test
    procedure(c_test), bind(C, name='fnc_residual_convergence_test') :: c_residual_test

    interface
        integer(c_int) function c_iterate(solve, communicate, set_bc, max_iter, threshold, &
                                          solution, test, user, options) &
            bind(C, name='fnc_additive_schwarz_iterations')
            import
            type(c_funptr), value :: solve, communicate, set_bc, test
            integer(c_int64_t), value :: max_iter
            real(c_double), value :: threshold
            type(c_ptr), value :: solution, user
            type(schwarz_options), intent(in) :: options
        end function
        type(c_ptr) function c_solution_report(solution) bind(C, name='fnc_solution_report')
            import
            type(c_ptr), value :: solution
        end function
    end interface

contains

    subroutine fnc_additive_schwarz_iterations(subdomain_solve, communicate, set_bc, max_iter, &
                                               threshold, solution, convergence_test, &
                                               acceleration, progress, stat, errmsg, coarse, &
                                               coarse_basis, renew, trusted_change, residual)
        procedure(fnc_subdomain_fn) :: subdomain_solve
        procedure(fnc_communicate_fn), optional :: communicate
        procedure(fnc_subdomain_fn), optional :: set_bc
        integer, intent(in) :: max_iter
        real(c_double), intent(in) :: threshold
        type(fnc_solution), intent(in) :: solution
        procedure(fnc_convergence_test_fn), optional :: convergence_test
        integer, intent(in), optional :: acceleration
        procedure(fnc_progress_fn), optional :: progress
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        logical, intent(in), optional :: coarse, renew
        type(fnc_solution), intent(in), optional :: coarse_basis
        real(c_double), intent(in), optional :: trusted_change
        procedure(fnc_reduce_fn), optional :: residual
        type(method), target :: user
        type(progress_relay), target :: relay
        type(schwarz_options) :: options

        if (.not. started(stat, errmsg)) return
        user%solve => subdomain_solve
        if (present(communicate)) user%communicate => communicate
        if (present(set_bc)) user%set_bc => set_bc
        if (present(convergence_test)) user%test => convergence_test
        user%points = solution%points
        options = schwarz_options(c_sizeof(options), given(acceleration, 0), coarse=flag(coarse), &
                                  renew=flag(renew))
        if (present(coarse_basis)) options%coarse_basis = handle_of(coarse_basis)
        if (present(trusted_change)) options%trusted_change = trusted_change
        if (present(residual)) user%residual => residual
        if (present(residual)) options%residual = c_funloc(relay_residual)
        call connect_progress(progress, relay, options%progress, options%progress_user)
        call check(c_iterate(c_funloc(relay_solve), &
            merge(c_funloc(relay_communicate), c_null_funptr, present(communicate)), &
            merge(c_funloc(relay_set_bc), c_null_funptr, present(set_bc)), &
            wide(max_iter), threshold, handle_of(solution), &
            merge(c_funloc(relay_test), c_null_funptr, present(convergence_test)), &
            c_loc(user), options), stat, errmsg)
    end subroutine

    type(fnc_schwarz_report) function fnc_solution_report(solution) result(report)
        type(fnc_solution), intent(in) :: solution
        type(c_report), pointer :: latest
        report = fnc_schwarz_report()
        if (.not. c_associated(handle_of(solution))) return
        if (.not. started()) return
        call c_f_pointer(c_solution_report(handle_of(solution)), latest)
        report = fnc_schwarz_report(int(latest%iterations), latest%converged /= 0, &
                                    latest%largest_relative_change, latest%change, latest%norm, &
                                    latest%estimated_error, latest%residual, &
                                    int(latest%setup_rounds))
    end function

    logical function holds(test, solution, previous, threshold)
        procedure(c_test) :: test
        type(fnc_solution), intent(in) :: solution, previous
        real(c_double), intent(in) :: threshold
        integer(c_int64_t) :: converged
        integer(c_int) :: status
        status = test(testing, handle_of(solution), handle_of(previous), threshold, converged)
        call check(status)
        holds = .false.
        if (status == FNC_OK) holds = converged /= 0
    end function

    logical function fnc_simple_convergence_test(solution, previous, threshold)
        type(fnc_solution), intent(in) :: solution, previous
        real(c_double), intent(in) :: threshold
        fnc_simple_convergence_test = holds(c_simple_test, solution, previous, threshold)
    end function

    logical function fnc_global_convergence_test(solution, previous, threshold)
        type(fnc_solution), intent(in) :: solution, previous
        real(c_double), intent(in) :: threshold
        fnc_global_convergence_test = holds(c_global_test, solution, previous, threshold)
    end function

    logical function fnc_error_convergence_test(solution, previous, threshold)
        type(fnc_solution), intent(in) :: solution, previous
        real(c_double), intent(in) :: threshold
        fnc_error_convergence_test = holds(c_error_test, solution, previous, threshold)
    end function

    logical function fnc_residual_convergence_test(solution, previous, threshold)
        type(fnc_solution), intent(in) :: solution, previous
        real(c_double), intent(in) :: threshold
        fnc_residual_convergence_test = holds(c_residual_test, solution, previous, threshold)
    end function

    integer(c_int) function relay_residual(user, subdomain, values) bind(C, name='')
        type(c_ptr), value :: user, subdomain
        real(c_double), intent(inout) :: values(2)
        type(method), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        call own%residual(subdomain_at(subdomain), values)
        relay_residual = leave_callback()
    end function

    integer(c_int) function relay_solve(user, subdomain) bind(C, name='')
        type(c_ptr), value :: user, subdomain
        type(method), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        call own%solve(subdomain_at(subdomain))
        relay_solve = leave_callback()
    end function

    integer(c_int) function relay_set_bc(user, subdomain) bind(C, name='')
        type(c_ptr), value :: user, subdomain
        type(method), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        call own%set_bc(subdomain_at(subdomain))
        relay_set_bc = leave_callback()
    end function

    integer(c_int) function relay_communicate(user, solution) bind(C, name='')
        type(c_ptr), value :: user, solution
        type(method), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        call own%communicate(solution_at(solution, own%points))
        relay_communicate = leave_callback()
    end function

    integer(c_int) function relay_test(user, solution, previous, threshold, converged) &
        bind(C, name='')
        type(c_ptr), value :: user, solution, previous
        real(c_double), value :: threshold
        integer(c_int64_t), intent(out) :: converged
        type(method), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        testing = user
        converged = flag(own%test(solution_at(solution, own%points), &
                                  solution_at(previous, own%points), threshold))
        relay_test = leave_callback()
    end function
end module
