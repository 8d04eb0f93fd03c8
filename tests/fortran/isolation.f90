! Isolated calls that end badly in Fortran's own ways. binding.py reads what this writes.
module rough_calls
    use funcentric
    implicit none
    integer, parameter :: log_unit = 12, scrap_unit = 13
contains
    subroutine initialize(inputs)
        type(fnc_inputs), intent(inout) :: inputs
        call inputs%set_count(merge(60, 4, command_argument_count() == 0))
    end subroutine

    subroutine func(task)
        type(fnc_call), intent(inout) :: task
        character(4) :: word
        integer :: number
        print '(a, i0)', 'call ', task%index
        write (log_unit, '(a, i0)') 'call ', task%index
        word = 'four'
        select case (task%index)
        case (3)
            stop
        case (10)
            stop 3
        case (20)
            error stop 'no way on'
        case (30)
            read (word, *) number
        case (35) ! an error with the unit's lock held
            write (scrap_unit, '(i3)') word
        end select
        call task%set_output(task%index**2)
    end subroutine

    subroutine finalize(outputs)
        type(fnc_outputs), intent(in) :: outputs
        integer :: i, square, right
        right = 0
        do i = outputs%first, outputs%last
            if (outputs%status(i) == FNC_OK) then
                call outputs%get(i, square)
                if (square == i**2) right = right + 1
            else
                print '(a, 2(i0, 1x), a)', 'failed ', i, outputs%status(i), outputs%message(i)
            end if
        end do
        print '(i0, a)', right, ' right'
    end subroutine
end module

program isolation
    use rough_calls
    implicit none
    call fnc_start()
    open (log_unit, file='log'//achar(iachar('0') + fnc_rank()))
    open (scrap_unit, status='scratch')
    if (fnc_rank() == 0) write (log_unit, '(a)') 'heading'
    if (fnc_rank() == 0) print '(a)', 'before'
    call fnc_solve_problem(initialize, func, finalize, isolated=.true., &
                           keep_going=command_argument_count() == 0)
    if (fnc_rank() == 0) print '(a)', 'after'
    call fnc_stop()
end program
