! Checkpoints for a time loop of the user's own over the fields of a decomposition.
module funcentric_time_loop
    use, intrinsic :: iso_c_binding
    use funcentric_support
    use funcentric_runtime
    use funcentric_checkpoint
    use funcentric_subdomain
    implicit none
    private
    public :: fnc_time_loop, fnc_time_loop_open, fnc_time_loop_step, fnc_time_loop_close

    type :: fnc_time_loop
        type(c_ptr), private :: handle = c_null_ptr
        type(checkpoint_link), pointer, private :: link => null()
        integer(c_int), private :: status = FNC_OK
    end type

    interface
        integer(c_int) function c_open(solutions, count, folder, user, options, loop, steps) &
            bind(C, name='fnc_time_loop_open')
            import
            type(c_ptr), intent(in) :: solutions(*)
            integer(c_int64_t), value :: count
            type(c_ptr), value :: folder, user, options
            type(c_ptr), intent(inout) :: loop
            integer(c_int64_t), intent(inout) :: steps
        end function
        integer(c_int) function c_step(loop) bind(C, name='fnc_time_loop_step')
            import
            type(c_ptr), value :: loop
        end function
        integer(c_int) function c_close(loop, status) bind(C, name='fnc_time_loop_close')
            import
            type(c_ptr), intent(inout) :: loop
            integer(c_int), value :: status
        end function
    end interface

contains

    subroutine fnc_time_loop_open(loop, solutions, steps_done, checkpoint, stat, errmsg)
        type(fnc_time_loop), intent(out) :: loop
        type(fnc_solution), intent(in) :: solutions(:)
        integer, intent(out) :: steps_done
        type(fnc_checkpoint), intent(in), optional :: checkpoint
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: folder, options, handles(size(solutions))
        integer(c_int64_t) :: steps
        integer :: i
        steps_done = 0
        if (.not. started(stat, errmsg)) return
        do i = 1, size(solutions)
            handles(i) = handle_of(solutions(i))
        end do
        allocate (loop%link)
        call link_checkpoint(checkpoint, loop%link, folder, options)
        steps = 0
        call check(c_open(handles, wide(size(handles)), folder, c_null_ptr, options, loop%handle, &
                          steps), stat, errmsg)
        steps_done = int(steps)
        if (.not. c_associated(loop%handle)) deallocate (loop%link)
    end subroutine

    subroutine fnc_time_loop_step(loop, stat, errmsg)
        type(fnc_time_loop), intent(inout) :: loop
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        loop%status = c_step(loop%handle)
        call check(loop%status, stat, errmsg)
    end subroutine

    ! `failed` says that the fields are not those of a whole step, and so must not be saved.
    subroutine fnc_time_loop_close(loop, failed, stat, errmsg)
        type(fnc_time_loop), intent(inout) :: loop
        logical, intent(in), optional :: failed
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer(c_int) :: status
        if (.not. started(stat, errmsg)) return
        if (flag(failed) /= 0) loop%status = FNC_ERROR_CALLBACK
        status = c_close(loop%handle, loop%status)
        ! The caller already knows how the loop ended.
        call check(merge(status, FNC_OK, loop%status == FNC_OK), stat, errmsg)
        if (associated(loop%link)) deallocate (loop%link)
    end subroutine
end module
