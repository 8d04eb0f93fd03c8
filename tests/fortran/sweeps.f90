module sweep_checks
    use checks
    implicit none
    private
    public :: check_sweeps

    type :: sample
        integer :: number, twice
        character(8) :: label
    end type

    integer(int64) :: drawn(5) = 0
    integer :: delivered = 0, wanted = 0
    real(real64) :: reported(2) = 0
contains
    subroutine check_sweeps(c_bits)
        integer(int64), intent(in) :: c_bits(:)
        call fnc_solve_problem(list_five, draw, keep_bits, seed=7, progress=note_progress)
        call ok_on_root(all(drawn == c_bits), 'calls draw the same bits as in C')
        call ok_on_root(all(nint(reported) == 5), 'progress reaches the total')

        call fnc_solve_problem(list_samples, spread_out, compare, thread_safe=.true., &
                               streaming=.true., stat=stat, errmsg=errmsg)
        call ok_on_root(stat == 0 .and. delivered == 500, &
                        'derived types and array sections of any size arrive in order')

        call fnc_solve_problem(list_five, fail_fourth, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_CALLBACK, 'func failed for input 4 on', ': 100%s wrong at step 7')
        call fnc_solve_problem(list_samples, misread_first, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_CALLBACK, 'input 1 has 16 bytes', 'variable for it has 24')
        call read_wrongly(0)
        call refused(FNC_ERROR_CALLBACK, 'finalize failed', 'output 0 is not among 1 to 5')
        call read_wrongly(4)
        call refused(FNC_ERROR_CALLBACK, 'no output 4', 'failed: 100%s wrong at step 7')
        call fnc_solve_problem(list_five, draw, timeout=1.0_real64, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'timeout', 'isolated')
        call fnc_solve_problem(list_five, never_end, isolated=.true., timeout=0.05_real64, &
                               stat=stat, errmsg=errmsg)
        call ok(stat /= FNC_OK .and. index(errmsg, 'more than 0.05 s') > 0, 'a call times out')
    end subroutine

    subroutine read_wrongly(index)
        integer, intent(in) :: index
        wanted = index
        call fnc_solve_problem(list_five, fail_fourth, read_wanted, keep_going=.true., &
                               stat=stat, errmsg=errmsg)
    end subroutine

    subroutine note_progress(done, total, seconds)
        real(real64), intent(in) :: done, total, seconds
        if (seconds >= 0) reported = [done, total]
    end subroutine

    subroutine list_five(inputs)
        type(fnc_inputs), intent(inout) :: inputs
        call inputs%set_count(5)
    end subroutine

    subroutine draw(task)
        type(fnc_call), intent(inout) :: task
        integer(int64) :: bits
        call task%random%bits(bits)
        call task%progress(0.5_real64)
        call task%set_output(bits)
    end subroutine

    subroutine keep_bits(outputs)
        type(fnc_outputs), intent(in) :: outputs
        integer :: i
        do i = 1, 5
            call outputs%get(i, drawn(i))
        end do
    end subroutine

    subroutine list_samples(inputs)
        type(fnc_inputs), intent(inout) :: inputs
        integer :: i
        do i = 1, 500
            call inputs%add(sample(i, 2*i, 'Sample A'))
        end do
    end subroutine

    subroutine spread_out(task)
        type(fnc_call), intent(inout) :: task
        type(sample) :: input
        integer :: i, numbers(1000)
        call task%get_input(input)
        if (input%number /= task%index .or. task%input_bytes() /= 16) call fnc_fail('wrong input')
        numbers = [(i, i=1, 1000)]
        call task%set_output(numbers(2:input%twice - 2:2))
    end subroutine

    subroutine compare(outputs)
        type(fnc_outputs), intent(in) :: outputs
        type(sample) :: input
        integer :: i, k, table(2, 500)
        do i = outputs%first, outputs%last
            table = -1
            call outputs%get_input(i, input)
            call outputs%get(i, table(2, :outputs%bytes(i)/4))
            if (i == delivered + 1 .and. input%twice == 2*i .and. input%label == 'Sample A' .and. &
                all(table(2, :i - 1) == [(2*k, k=1, i - 1)]) .and. count(table /= -1) == i - 1) &
                delivered = i
        end do
    end subroutine

    subroutine fail_fourth(task)
        type(fnc_call), intent(inout) :: task
        if (task%index == 4) call fnc_fail('100%s wrong at step 7')
    end subroutine

    subroutine never_end(task)
        type(fnc_call), intent(inout) :: task
        do while (fnc_seconds() > -task%index)
        end do
    end subroutine

    subroutine misread_first(task)
        type(fnc_call), intent(inout) :: task
        real(real64) :: input(3)
        if (task%index == 1) call task%get_input(input)
    end subroutine

    subroutine read_wanted(outputs)
        type(fnc_outputs), intent(in) :: outputs
        call outputs%get(wanted, drawn(1))
    end subroutine
end module
