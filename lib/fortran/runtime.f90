! Starting and stopping. A process has one runtime at a time, so the module keeps its handle.
module funcentric_runtime
    use, intrinsic :: iso_c_binding
    use funcentric_support
    implicit none
    private
    public :: fnc_start, fnc_stop, fnc_agree, fnc_broadcast, fnc_rank, fnc_ranks
    public :: fnc_total_workers, fnc_version, fnc_launch_advice, fnc_seconds, fnc_show_progress
    public :: fnc_simple_partitioning, fnc_progress_fn, progress_relay, connect_progress, started

    public :: fnc_launch, fnc_total_helpers, fnc_total_cores, fnc_used_cores, fnc_warning

    integer, parameter, public :: FNC_LAUNCH_PER_CORE = 1, FNC_LAUNCH_FOR_THREADS = 2, &
        FNC_LAUNCH_PER_HOST = 3
    integer(c_int64_t) :: launch_mode = 0

    type(c_ptr), public, protected :: runtime = c_null_ptr

    abstract interface
        subroutine fnc_progress_fn(done, total, seconds)
            import
            real(c_double), intent(in) :: done, total, seconds
        end subroutine
    end interface

    type :: progress_relay
        procedure(fnc_progress_fn), pointer, nopass :: report => null()
    end type

    type, bind(C) :: runtime_options
        integer(c_size_t) :: size
        integer(c_int64_t) :: workers
        real(c_double) :: max_seconds = 0
        integer(c_int64_t) :: cpu_only = 0, launch = 0
    end type

    interface
        pure integer(c_int64_t) function c_rank(runtime) bind(C, name='fnc_rank')
            import
            type(c_ptr), value :: runtime
        end function
        pure integer(c_int64_t) function c_ranks(runtime) bind(C, name='fnc_ranks')
            import
            type(c_ptr), value :: runtime
        end function
        pure integer(c_int64_t) function c_total_workers(runtime) bind(C, name='fnc_total_workers')
            import
            type(c_ptr), value :: runtime
        end function
        pure integer(c_int64_t) function c_total_helpers(runtime) bind(C, name='fnc_total_helpers')
            import
            type(c_ptr), value :: runtime
        end function
        pure integer(c_int64_t) function c_total_cores(runtime) bind(C, name='fnc_total_cores')
            import
            type(c_ptr), value :: runtime
        end function
        pure integer(c_int64_t) function c_used_cores(runtime) bind(C, name='fnc_used_cores')
            import
            type(c_ptr), value :: runtime
        end function
        type(c_ptr) function c_warning(runtime) bind(C, name='fnc_warning')
            import
            type(c_ptr), value :: runtime
        end function
        integer(c_int) function c_start(runtime, options) bind(C, name='fnc_start')
            import
            type(c_ptr), intent(out) :: runtime
            type(runtime_options), intent(in) :: options
        end function
        integer(c_int) function c_start_on(runtime, communicator, options) &
            bind(C, name='fnc_fortran_start_on')
            import
            type(c_ptr), intent(out) :: runtime
            integer(c_int), value :: communicator
            type(runtime_options), intent(in) :: options
        end function
        integer(c_int) function c_stop(runtime) bind(C, name='fnc_stop')
            import
            type(c_ptr), intent(inout) :: runtime
        end function
        integer(c_int) function c_agree(runtime, status) bind(C, name='fnc_agree')
            import
            type(c_ptr), value :: runtime
            integer(c_int), value :: status
        end function
        integer(c_int) function c_broadcast(runtime, data, bytes) bind(C, name='fnc_broadcast')
            import
            type(c_ptr), value :: runtime, data
            integer(c_size_t), value :: bytes
        end function
        type(c_ptr) function c_version() bind(C, name='fnc_version')
            import
        end function
        type(c_ptr) function c_launch_advice(runtime) bind(C, name='fnc_launch_advice')
            import
            type(c_ptr), value :: runtime
        end function
        real(c_double) function c_seconds() bind(C, name='fnc_seconds')
            import
        end function
        integer(c_int) function c_show_progress(label, progress) bind(C, name='fnc_show_progress')
            import
            type(c_ptr), value :: label
            real(c_double), intent(in) :: progress(4)
        end function
        integer(c_int) function c_partitioning(length, parts, part, first, count) &
            bind(C, name='fnc_simple_partitioning')
            import
            integer(c_int64_t), value :: length, parts, part
            integer(c_int64_t), intent(inout) :: first, count
        end function
    end interface

contains

    ! Has fnc_start run the whole program again as the ranks that it needs.
    subroutine fnc_launch(mode)
        integer, intent(in), optional :: mode
        if (c_associated(runtime)) call refuse('call fnc_launch before fnc_start')
        launch_mode = given(mode, FNC_LAUNCH_PER_CORE)
    end subroutine

    subroutine fnc_start(workers, communicator, max_seconds, stat, errmsg)
        integer, intent(in), optional :: workers, communicator
        real(c_double), intent(in), optional :: max_seconds
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(runtime_options) :: options
        options = runtime_options(c_sizeof(options), given(workers, 0), launch=launch_mode)
        if (present(max_seconds)) options%max_seconds = max_seconds
        if (c_associated(runtime)) then
            call refuse('fnc_start was called twice without fnc_stop', stat, errmsg)
        else if (present(communicator)) then
            call check(c_start_on(runtime, communicator, options), stat, errmsg)
        else
            call check(c_start(runtime, options), stat, errmsg)
        end if
    end subroutine

    subroutine fnc_stop(stat, errmsg)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call check(c_stop(runtime), stat, errmsg)
    end subroutine

    logical function started(stat, errmsg)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        started = c_associated(runtime)
        if (.not. started) call refuse('call fnc_start first', stat, errmsg)
    end function

    ! An error on all ranks unless `ok` holds on all, with the reason of the lowest that failed.
    subroutine fnc_agree(ok, reason, stat, errmsg)
        logical, intent(in) :: ok
        character(*), intent(in) :: reason
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        call set_message(reason)
        call check(c_agree(runtime, merge(FNC_OK, FNC_ERROR_CALLBACK, ok)), stat, errmsg)
    end subroutine

    subroutine fnc_broadcast(data, stat, errmsg)
        type(*), intent(inout), contiguous, target :: data(..)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        call check(c_broadcast(runtime, address_of(data), byte_size(data)), stat, errmsg)
    end subroutine

    pure type(c_ptr) function live_runtime()
        if (.not. c_associated(runtime)) error stop 'funcentric: call fnc_start first'
        live_runtime = runtime
    end function

    pure integer function fnc_rank()
        fnc_rank = int(c_rank(live_runtime()))
    end function

    pure integer function fnc_ranks()
        fnc_ranks = int(c_ranks(live_runtime()))
    end function

    pure integer function fnc_total_workers()
        fnc_total_workers = int(c_total_workers(live_runtime()))
    end function

    pure integer function fnc_total_helpers()
        fnc_total_helpers = int(c_total_helpers(live_runtime()))
    end function

    pure integer function fnc_total_cores()
        fnc_total_cores = int(c_total_cores(live_runtime()))
    end function

    pure integer function fnc_used_cores()
        fnc_used_cores = int(c_used_cores(live_runtime()))
    end function

    function fnc_warning() result(warning)
        character(:), allocatable :: warning
        call read_string(c_warning(live_runtime()), warning)
    end function

    function fnc_version() result(version)
        character(:), allocatable :: version
        call read_string(c_version(), version)
    end function

    function fnc_launch_advice() result(advice)
        character(:), allocatable :: advice
        call read_string(c_launch_advice(live_runtime()), advice)
    end function

    real(c_double) function fnc_seconds()
        fnc_seconds = c_seconds()
    end function

    ! Splits 1..length into `parts` even runs, and gives the one numbered `part`.
    subroutine fnc_simple_partitioning(length, parts, part, first, last, count)
        integer, intent(in) :: length, parts, part
        integer, intent(out), optional :: first, last, count
        integer(c_int64_t) :: before, items
        before = 0
        items = 0
        call check(c_partitioning(wide(length), wide(parts), wide(part) - 1, before, items))
        if (present(first)) first = int(before) + 1
        if (present(last)) last = int(before + items)
        if (present(count)) count = int(items)
    end subroutine

    ! A ready fnc_progress_fn: a bar on a terminal, or an occasional line in a log.
    subroutine fnc_show_progress(done, total, seconds)
        real(c_double), intent(in) :: done, total, seconds
        call check(c_show_progress(c_null_ptr, [done, total, seconds, 0.0_c_double]))
    end subroutine

    ! Fills the two progress fields of a pattern's options. The relay must outlive the pattern.
    subroutine connect_progress(progress, relay, callback, user)
        procedure(fnc_progress_fn), optional :: progress
        type(progress_relay), intent(out), target :: relay
        type(c_funptr), intent(out) :: callback
        type(c_ptr), intent(out) :: user
        callback = c_null_funptr
        user = c_loc(relay)
        if (.not. present(progress)) return
        relay%report => progress
        callback = c_funloc(relay_progress)
        ! C's own bar also knows how much came from a checkpoint.
        if (.not. associated(relay%report, fnc_show_progress)) return
        callback = c_funloc(c_show_progress)
        user = c_null_ptr
    end subroutine

    integer(c_int) function relay_progress(user, progress) bind(C, name='')
        type(c_ptr), value :: user
        real(c_double), intent(in) :: progress(3)
        type(progress_relay), pointer :: relay
        call c_f_pointer(user, relay)
        call enter_callback()
        call relay%report(done=progress(1), total=progress(2), seconds=progress(3))
        relay_progress = leave_callback()
    end function
end module
