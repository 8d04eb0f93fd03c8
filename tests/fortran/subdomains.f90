module subdomain_checks
    use checks
    implicit none
    private
    public :: check_grid, check_mesh, check_graph

    type(fnc_solution) :: solution
    integer :: exchanges = 0, flaw = 0
contains
    subroutine check_grid()
        type(fnc_decomposition) :: grid
        real(real64) :: whole(8, 6, 4), totals(2)
        integer :: i, j, k
        call fnc_decompose_grid(grid, [8, 6, 4], parts=[2, 2, 1], overlap=1, &
                                periodic=[.true., .false., .false.], thread_safe=.true.)
        call fnc_solution_create(solution, grid, fields=2)
        call fnc_for_each_subdomain(grid, label_owned)
        call fnc_communicate(solution)
        whole = 0
        call fnc_gather(solution, whole, field=2)
        call ok_on_root(all(nint(pack(whole, .true.)) == [(((label(i, j, k), i=1, 8), j=1, 6), &
                                                           k=1, 4)]), 'fields have global bounds')
        call fnc_reduce(grid, count_mislabelled, FNC_SUM, totals)
        call ok(all(nint(totals) == [0, 10]) .and. grid%subdomains == 4 .and. grid%points == 192, &
                'overlaps wrap round, and subdomains count from 1')

        call fnc_gather(solution, totals, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_ARGUMENT, '192 values', 'not 2')
        call fnc_for_each_subdomain(grid, use_third_field, stat, errmsg)
        call refused(FNC_ERROR_CALLBACK, 'subdomain 4 on', 'no field 3')
        call fnc_solution_destroy(solution)
        call fnc_decomposition_destroy(grid)
        call fnc_communicate(solution, stat, errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'fnc_communicate', 'solution')
        call fnc_decompose_grid(grid, [8, 6], parts=[2], stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'parts', 'same size')
    end subroutine

    elemental integer function label(i, j, k)
        integer, intent(in) :: i, j, k
        label = modulo(i - 1, 8) + 1 + 10*j + 100*k
    end function

    subroutine label_owned(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:, :, :)
        integer :: i, j, k
        call subdomain%field(solution, u, field=2)
        associate (first => subdomain%owned_first, last => subdomain%owned_last)
            do concurrent(i=first(1):last(1), j=first(2):last(2), k=first(3):last(3))
                u(i, j, k) = label(i, j, k)
            end do
        end associate
    end subroutine

    subroutine count_mislabelled(subdomain, values)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), intent(inout) :: values(:)
        real(real64), pointer :: u(:, :, :)
        integer :: i, j, k
        call subdomain%field(solution, u, field=2)
        associate (first => subdomain%first, last => subdomain%last)
            values(1) = count([(((nint(u(i, j, k)) /= label(i, j, k), i=first(1), last(1)), &
                                 j=first(2), last(2)), k=first(3), last(3))])
        end associate
        values(2) = subdomain%index
    end subroutine

    subroutine use_third_field(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:)
        call subdomain%field(solution, u, field=merge(3, 1, subdomain%index == 4))
        u = 0
    end subroutine

    ! u'' = 0 on points 1 to 10 with u = 1 and 10 at the ends, in two halves of six points.
    subroutine check_mesh()
        type(fnc_decomposition) :: mesh
        type(fnc_schwarz_report) :: report
        real(real64) :: whole(10)
        integer :: i
        call fnc_decompose(mesh, 2, describe)
        call fnc_solution_create(solution, mesh)
        call fnc_additive_schwarz_iterations(draw_line, exchange, set_ends, 500, 1e-26_real64, &
                                             solution, fnc_global_convergence_test)
        whole = 0
        call fnc_gather(solution, whole)
        call ok_on_root(all(abs(whole - [(i, i=1, 10)]) < 1e-10_real64), 'a mesh of index lists')
        report = fnc_solution_report(solution)
        call ok(report%converged .and. report%iterations == exchanges, 'its own communicate')

        call fnc_additive_schwarz_iterations(overflow, max_iter=5, threshold=0.0_real64, &
                                             solution=solution, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_NUMERICAL, 'iteration 3 left', 'subdomain 2')
        call fnc_decomposition_destroy(mesh)
        flaw = 2
        call fnc_decompose(mesh, 2, describe, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_CALLBACK, 'subdomain 1 on', 'point 7 is listed')
    end subroutine

    ! The same line on 60 points, as a graph.
    subroutine check_graph()
        type(fnc_decomposition) :: mesh
        type(fnc_schwarz_report) :: report
        real(real64) :: whole(60)
        integer :: i
        call fnc_decompose_graph(mesh, [(i, i=1, 60), 60], [(i, i=2, 60)], &
                                 partition=[((i - mod(i, 6))/6 + 1, i=0, 59)], overlap=2)
        call fnc_solution_create(solution, mesh)
        call fnc_scatter(solution, [1.0_real64, (0.0_real64, i=2, 59), 60.0_real64])
        call fnc_additive_schwarz_iterations(average, max_iter=200, threshold=1e-3_real64, &
                                             solution=solution, acceleration=20, residual=bend, &
                                             convergence_test=fnc_residual_convergence_test)
        report = fnc_solution_report(solution)
        call ok(report%converged .and. report%residual > 0 .and. report%residual < 1e-3_real64, &
                'a graph, and the residual test')
        call fnc_additive_schwarz_iterations(average, max_iter=40, threshold=1e-10_real64, &
                                             solution=solution, coarse=.true., stat=stat, &
                                             convergence_test=fnc_error_convergence_test)
        report = fnc_solution_report(solution)
        whole = 0
        call fnc_gather(solution, whole)
        if (stat /= FNC_ERROR_SYSTEM) & ! which says that there is no KLU
            call ok_on_root(report%converged .and. report%setup_rounds > 0 .and. &
                            all(abs(whole - [(i, i=1, 60)]) < 1e-7_real64), 'a coarse level')
        call fnc_decomposition_destroy(mesh)
        call fnc_decompose_graph(mesh, [1, 2, 4], [2, 1], stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'starts', 'within neighbours')
    end subroutine

    real(real64) function curvature(subdomain, u, point)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), intent(in) :: u(:)
        integer, intent(in) :: point
        associate (global => subdomain%global_indices())
            curvature = 0
            if (global(point) == 1 .or. global(point) == 60) return
            curvature = u(subdomain%local_index(global(point) - 1)) - 2*u(point) + &
                        u(subdomain%local_index(global(point) + 1))
        end associate
    end function

    subroutine average(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:)
        integer :: sweep, point
        call subdomain%field(solution, u)
        do sweep = 1, 20
            do point = 1, subdomain%inner_points()
                u(point) = u(point) + curvature(subdomain, u, point)/2
            end do
        end do
    end subroutine

    subroutine bend(subdomain, values)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), intent(inout) :: values(:)
        real(real64), pointer :: u(:)
        integer :: point
        call subdomain%field(solution, u)
        values(1) = sum([(curvature(subdomain, u, point)**2, point=1, subdomain%owned_points())])
    end subroutine

    subroutine describe(layout)
        type(fnc_layout), intent(inout) :: layout
        integer :: i
        call layout%set_points([(i + 4*(layout%subdomain - 1), i=1, 6)])
        call layout%send(3 - layout%subdomain, [merge(5 + flaw, 2, layout%subdomain == 1)])
        call layout%receive(3 - layout%subdomain, [merge(6, 1, layout%subdomain == 1)])
    end subroutine

    subroutine set_ends(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:)
        call subdomain%field(solution, u)
        if (subdomain%index == 1) u(1) = 1
        if (subdomain%index == 2) u(6) = 10
    end subroutine

    subroutine draw_line(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:)
        call subdomain%field(solution, u)
        u(2:5) = u(1) + (u(6) - u(1))*[1, 2, 3, 4]/5
    end subroutine

    subroutine exchange(latest)
        type(fnc_solution), intent(in) :: latest
        exchanges = exchanges + 1
        call fnc_communicate(latest)
    end subroutine

    subroutine overflow(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:)
        call subdomain%field(solution, u)
        u(4) = subdomain%iteration
        if (subdomain%iteration == 3 .and. subdomain%index == 2) u(4) = huge(u)
    end subroutine
end module
