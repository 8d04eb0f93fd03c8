! Makes relax.f parallel without touching it: each subdomain is a small Poisson problem whose
! edge values come from its neighbours. With its COMMON block, it needs a rank for each core.
module poisson_problem
    use, intrinsic :: iso_fortran_env, only: real64
    use funcentric
    implicit none
    integer, parameter :: n = 101
    type(fnc_solution) :: solution, source
    real(real64) :: h
    integer :: nx, ny
    common /mesh/ h, nx, ny
    external :: relax
contains
    ! On the unit square, -laplacian u = 2 x (1 - x) + 2 y (1 - y) has u = x (1 - x) y (1 - y).
    real(real64) function bump(i)
        integer, intent(in) :: i
        bump = h*(i - 1)*(1 - h*(i - 1))
    end function

    subroutine fill_source(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: f(:, :)
        integer :: i, j
        call subdomain%field(source, f)
        do j = lbound(f, 2), ubound(f, 2)
            do i = lbound(f, 1), ubound(f, 1)
                f(i, j) = 2*bump(i) + 2*bump(j)
            end do
        end do
    end subroutine

    subroutine subdomain_solve(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:, :), f(:, :)
        integer :: info
        call subdomain%field(solution, u)
        call subdomain%field(source, f)
        nx = size(u, 1)
        ny = size(u, 2)
        call relax(u, f, info)
        if (info /= 0) call fnc_fail('the solver did not converge')
    end subroutine
end module

program poisson
    use poisson_problem
    implicit none
    type(fnc_decomposition) :: grid
    type(fnc_schwarz_report) :: report
    real(real64) :: u(n, n)
    integer :: i, j

    h = 1.0_real64/(n - 1)
    call fnc_launch()
    call fnc_start()
    call fnc_decompose_grid(grid, points=[n, n], parts=[5, 5], overlap=2)
    call fnc_solution_create(solution, grid)
    call fnc_solution_create(source, grid)
    call fnc_for_each_subdomain(grid, fill_source)
    call fnc_additive_schwarz_iterations(subdomain_solve, max_iter=2000, threshold=1e-8_real64, &
                                         solution=solution, acceleration=20, &
                                         convergence_test=fnc_error_convergence_test)
    call fnc_gather(solution, u)
    report = fnc_solution_report(solution)
    if (fnc_rank() == 0) print '(a, i0, a, es7.1)', 'after ', report%iterations, &
        ' iterations the largest error is ', &
        maxval([((abs(u(i, j) - bump(i)*bump(j)), i=1, n), j=1, n)])
    call fnc_stop()
end program
