! Which parabolas a x^2 + b x + 5 dip below zero between x = 0 and 10?
! lowest.f works through a COMMON block, which threads would share, so the calls are isolated.
module parabola_sweep
    use, intrinsic :: iso_fortran_env, only: real64
    use funcentric
    implicit none
    real(real64) :: a, b, c, ymin
    common /parab/ a, b, c, ymin
    external :: lowest
contains
    subroutine initialize(inputs)
        type(fnc_inputs), intent(inout) :: inputs
        integer :: i, j
        c = 5
        do i = 0, 99
            do j = 0, 99
                call inputs%add(-1 + 2.0_real64*[i, j]/99)
            end do
        end do
    end subroutine

    subroutine func(task)
        type(fnc_call), intent(inout) :: task
        real(real64) :: pair(2)
        call task%get_input(pair)
        a = pair(1)
        b = pair(2)
        call lowest
        call task%set_output(ymin)
    end subroutine

    subroutine finalize(outputs)
        type(fnc_outputs), intent(in) :: outputs
        real(real64) :: minima(outputs%last)
        integer :: i
        do i = 1, outputs%last
            call outputs%get(i, minima(i))
        end do
        print '(i0, a)', count(minima < 0), ' parabolas dip below zero'
    end subroutine
end module

program parabola
    use parabola_sweep
    call fnc_start()
    call fnc_solve_problem(initialize, func, finalize, isolated=.true.)
    call fnc_stop()
end program
