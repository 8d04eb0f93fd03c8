! Integrates a function with a sharp peak. A piece whose error is too large comes back as two.
module pieces
    use, intrinsic :: iso_fortran_env, only: real64
    use funcentric
    implicit none
contains
    elemental real(real64) function peak(x)
        real(real64), intent(in) :: x
        peak = 0.001_real64/(x**2 + 0.001_real64**2)
    end function

    ! Gives the piece's ends, Simpson's rule on its halves, and an estimate of the error.
    subroutine func(task)
        type(fnc_call), intent(inout) :: task
        real(real64) :: ends(2), f(0:4), width, fine, coarse
        integer :: i
        call task%get_input(ends)
        width = ends(2) - ends(1)
        f = peak([(ends(1) + i*width/4, i=0, 4)])
        fine = width*sum([1, 4, 2, 4, 1]*f)/12
        coarse = width*sum([1, 0, 4, 0, 1]*f)/6
        call task%set_output([ends, fine, abs(fine - coarse)])
    end subroutine

    subroutine integrate(sweep)
        type(fnc_sweep), intent(inout) :: sweep
        type(fnc_outputs) :: outputs
        real(real64) :: piece(4), total
        integer :: i
        total = 0
        call sweep%submit([-1.0_real64, 1.0_real64])
        do
            call sweep%collect(outputs)
            if (outputs%last < outputs%first) exit
            do i = outputs%first, outputs%last
                call outputs%get(i, piece)
                if (piece(4) < 1e-9_real64) then
                    total = total + piece(3)
                else
                    call sweep%submit([piece(1), sum(piece(1:2))/2])
                    call sweep%submit([sum(piece(1:2))/2, piece(2)])
                end if
            end do
        end do
        print '(a, f0.7)', 'the area is ', total
    end subroutine
end module

program adaptive
    use pieces
    implicit none
    type(fnc_sweep) :: sweep
    call fnc_start()
    call fnc_sweep_open(sweep, func, isolated=.true.)
    if (fnc_rank() == 0) call integrate(sweep)
    call fnc_sweep_close(sweep)
    call fnc_stop()
end program
