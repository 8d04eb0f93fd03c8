! A sweep whose workers last while the program submits more inputs and collects outputs.
module funcentric_open_sweep
    use, intrinsic :: iso_c_binding
    use funcentric_support
    use funcentric_runtime
    use funcentric_checkpoint
    use funcentric_sweep
    implicit none
    private
    public :: fnc_sweep, fnc_sweep_open, fnc_sweep_close

    ! What C points to while the sweep is open.
    type :: belongings
        type(problem) :: user
        type(progress_relay) :: relay
        type(checkpoint_link) :: link
    end type

    type :: fnc_sweep
        type(c_ptr), private :: handle = c_null_ptr
        type(belongings), pointer, private :: own => null()
        integer(c_int), private :: status = FNC_OK
    contains
        procedure :: submit, collect, set_aside
    end type

    interface
        integer(c_int) function c_open(runtime, func, user, options, sweep) &
            bind(C, name='fnc_sweep_open')
            import
            type(c_ptr), value :: runtime, user
            type(c_funptr), value :: func
            type(sweep_options), intent(in) :: options
            type(c_ptr), intent(out) :: sweep
        end function
        integer(c_int) function c_submit(sweep, input, bytes, ranks, count, index) &
            bind(C, name='fnc_sweep_submit_avoiding')
            import
            type(c_ptr), value :: sweep, input
            integer(c_size_t), value :: bytes
            integer(c_int64_t), intent(in) :: ranks(*)
            integer(c_int64_t), value :: count
            integer(c_int64_t), intent(inout) :: index
        end function
        integer(c_int) function c_set_aside(sweep, rank) bind(C, name='fnc_sweep_set_aside')
            import
            type(c_ptr), value :: sweep
            integer(c_int64_t), value :: rank
        end function
        integer(c_int) function c_collect(sweep, seconds, outputs) bind(C, name='fnc_sweep_collect')
            import
            type(c_ptr), value :: sweep
            real(c_double), value :: seconds
            type(c_ptr), intent(inout) :: outputs
        end function
        integer(c_int) function c_close(sweep, status) bind(C, name='fnc_sweep_close')
            import
            type(c_ptr), intent(inout) :: sweep
            integer(c_int), value :: status
        end function
    end interface

contains

    subroutine fnc_sweep_open(sweep, func, seed, thread_safe, isolated, timeout, keep_going, &
                              unordered, helpers, cores_per_call, progress, checkpoint, &
                              retry_failed, stat, errmsg)
        type(fnc_sweep), intent(out) :: sweep
        procedure(fnc_func_fn) :: func
        class(*), intent(in), optional :: seed
        logical, intent(in), optional :: thread_safe, isolated, keep_going, unordered, retry_failed
        real(c_double), intent(in), optional :: timeout
        integer, intent(in), optional :: helpers, cores_per_call
        procedure(fnc_progress_fn), optional :: progress
        type(fnc_checkpoint), intent(in), optional :: checkpoint
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(sweep_options) :: options
        if (.not. started(stat, errmsg)) return
        allocate (sweep%own)
        sweep%own%user%func => func
        sweep%own%user%isolated = flag(isolated) /= 0
        options = sweep_options(c_sizeof(options), wide(seed), flag(thread_safe), flag(keep_going), &
                                isolated=flag(isolated), retry_failed=flag(retry_failed), &
                                helpers=given(helpers, 0), unordered=flag(unordered), &
                                cores_per_call=given(cores_per_call, 0))
        if (present(timeout)) options%timeout = timeout
        call link_checkpoint(checkpoint, sweep%own%link, options%checkpoint_folder, &
                             options%checkpoint_options)
        call connect_progress(progress, sweep%own%relay, options%progress, options%progress_user)
        call check(c_open(runtime, c_funloc(relay_func), c_loc(sweep%own%user), options, &
                          sweep%handle), stat, errmsg)
        if (.not. c_associated(sweep%handle)) deallocate (sweep%own)
    end subroutine

    subroutine set_aside(sweep, rank, stat, errmsg)
        class(fnc_sweep), intent(inout) :: sweep
        integer, intent(in) :: rank
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call check(c_set_aside(sweep%handle, int(rank, c_int64_t)), stat, errmsg)
    end subroutine

    subroutine submit(sweep, input, index, avoiding, stat, errmsg)
        class(fnc_sweep), intent(inout) :: sweep
        type(*), intent(in), contiguous, target :: input(..)
        integer, intent(out), optional :: index, stat
        integer, intent(in), optional :: avoiding(:)
        character(*), intent(inout), optional :: errmsg
        integer(c_int64_t) :: before
        integer(c_int64_t), allocatable :: ranks(:)
        before = -1
        allocate (ranks(0))
        if (present(avoiding)) ranks = avoiding
        sweep%status = c_submit(sweep%handle, address_of(input), byte_size(input), ranks, &
                                size(ranks, kind=c_int64_t), before)
        if (present(index)) index = int(before) + 1
        call check(sweep%status, stat, errmsg)
    end subroutine

    ! outputs%last is below outputs%first if there are none.
    subroutine collect(sweep, outputs, seconds, stat, errmsg)
        class(fnc_sweep), intent(inout) :: sweep
        type(fnc_outputs), intent(out) :: outputs
        real(c_double), intent(in), optional :: seconds
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        real(c_double) :: patience
        type(c_ptr) :: handle
        patience = huge(patience)/2
        if (present(seconds)) patience = seconds
        handle = c_null_ptr
        sweep%status = c_collect(sweep%handle, patience, handle)
        if (c_associated(handle)) outputs = outputs_at(handle)
        call check(sweep%status, stat, errmsg)
    end subroutine

    ! All ranks learn here of a failure or a stop.
    subroutine fnc_sweep_close(sweep, stat, errmsg)
        type(fnc_sweep), intent(inout) :: sweep
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call check(c_close(sweep%handle, sweep%status), stat, errmsg)
        if (associated(sweep%own) .and. .not. c_associated(sweep%handle)) deallocate (sweep%own)
    end subroutine
end module
