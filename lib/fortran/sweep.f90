! Independent evaluations: list the inputs, call func on each, look at the outputs.
module funcentric_sweep
    use, intrinsic :: iso_c_binding
    use funcentric_support
    use funcentric_runtime
    use funcentric_random
    use funcentric_checkpoint
    implicit none
    private
    public :: fnc_solve_problem, fnc_inputs, fnc_call, fnc_outputs
    public :: fnc_initialize_fn, fnc_func_fn, fnc_finalize_fn
    public :: problem, sweep_options, relay_func, outputs_at

    type :: fnc_inputs
        type(c_ptr), private :: handle = c_null_ptr
    contains
        procedure :: add, set_count
    end type

    type :: fnc_call
        integer :: index = 0
        type(fnc_random) :: random
        type(c_ptr), private :: handle = c_null_ptr
    contains
        procedure :: get_input => get_call_input, input_bytes => call_input_bytes
        procedure :: slot, set_output, progress => report_progress
        procedure :: save_is_due, save_pays, kill_children, save => save_state, load => load_state
    end type

    type :: fnc_outputs
        integer :: first = 1, last = 0
        type(c_ptr), private :: handle = c_null_ptr
    contains
        procedure :: get, bytes => output_bytes, get_input => get_listed_input
        procedure :: status => output_status, message => output_message
    end type

    abstract interface
        subroutine fnc_initialize_fn(inputs)
            import
            type(fnc_inputs), intent(inout) :: inputs
        end subroutine
        subroutine fnc_func_fn(task)
            import
            type(fnc_call), intent(inout) :: task
        end subroutine
        subroutine fnc_finalize_fn(outputs)
            import
            type(fnc_outputs), intent(in) :: outputs
        end subroutine
    end interface

    type :: problem
        procedure(fnc_initialize_fn), pointer, nopass :: initialize => null()
        procedure(fnc_func_fn), pointer, nopass :: func => null()
        procedure(fnc_finalize_fn), pointer, nopass :: finalize => null()
        logical :: isolated = .false.
    end type

    type, bind(C) :: sweep_options
        integer(c_size_t) :: size = 0
        integer(c_int64_t) :: seed = 0, thread_safe = 0, keep_going = 0, streaming = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: progress_user = c_null_ptr
        integer(c_int64_t) :: isolated = 0
        real(c_double) :: timeout = 0
        type(c_funptr) :: fork = c_null_funptr
        type(c_ptr) :: checkpoint_folder = c_null_ptr, checkpoint_options = c_null_ptr
        integer(c_int64_t) :: retry_failed = 0
        type(c_ptr) :: opencl = c_null_ptr
        integer(c_int64_t) :: helpers = 0, unordered = 0, cores_per_call = 0
    end type

    interface
        integer(c_int) function c_add(handle, data, bytes) bind(C, name='fnc_inputs_add')
            import
            type(c_ptr), value :: handle, data
            integer(c_size_t), value :: bytes
        end function
        integer(c_int) function c_set_output(handle, data, bytes) &
            bind(C, name='fnc_call_set_output')
            import
            type(c_ptr), value :: handle, data
            integer(c_size_t), value :: bytes
        end function
        integer(c_int) function c_save(handle, data, bytes) bind(C, name='fnc_call_save')
            import
            type(c_ptr), value :: handle, data
            integer(c_size_t), value :: bytes
        end function
        type(c_ptr) function c_output(outputs, index, bytes) bind(C, name='fnc_outputs_get')
            import
            type(c_ptr), value :: outputs
            integer(c_int64_t), value :: index
            integer(c_size_t), intent(out) :: bytes
        end function
        type(c_ptr) function c_listed_input(outputs, index, bytes) bind(C, name='fnc_outputs_input')
            import
            type(c_ptr), value :: outputs
            integer(c_int64_t), value :: index
            integer(c_size_t), intent(out) :: bytes
        end function
        integer(c_int64_t) function c_index(handle) bind(C, name='fnc_call_index')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_first(handle) bind(C, name='fnc_outputs_first')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_count(handle) bind(C, name='fnc_outputs_count')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int) function c_solve(runtime, initialize, func, finalize, user, options) &
            bind(C, name='fnc_solve_problem')
            import
            type(c_ptr), value :: runtime, user
            type(c_funptr), value :: initialize, func, finalize
            type(sweep_options), intent(in) :: options
        end function
        integer(c_int) function c_set_count(inputs, count) bind(C, name='fnc_inputs_set_count')
            import
            type(c_ptr), value :: inputs
            integer(c_int64_t), value :: count
        end function
        type(c_ptr) function c_input(task, bytes) bind(C, name='fnc_call_input')
            import
            type(c_ptr), value :: task
            integer(c_size_t), intent(out) :: bytes
        end function
        type(c_ptr) function c_random(task) bind(C, name='fnc_call_random')
            import
            type(c_ptr), value :: task
        end function
        integer(c_int) function c_progress(task, fraction) bind(C, name='fnc_call_progress')
            import
            type(c_ptr), value :: task
            real(c_double), value :: fraction
        end function
        integer(c_int) function c_save_is_due(task) bind(C, name='fnc_call_save_is_due')
            import
            type(c_ptr), value :: task
        end function
        integer(c_int) function c_save_pays(task, bytes) bind(C, name='fnc_call_save_pays')
            import
            type(c_ptr), value :: task
            integer(c_size_t), value :: bytes
        end function
        pure integer(c_int64_t) function c_slot(task) bind(C, name='fnc_call_slot')
            import
            type(c_ptr), value :: task
        end function
        integer(c_int) function c_kill_children(task) bind(C, name='fnc_call_kill_children')
            import
            type(c_ptr), value :: task
        end function
        integer(c_size_t) function c_load(task, state, room) bind(C, name='fnc_call_load')
            import
            type(c_ptr), value :: task, state
            integer(c_size_t), value :: room
        end function
        pure integer(c_size_t) function c_input_bytes(task) bind(C, name='fnc_fortran_input_bytes')
            import
            type(c_ptr), value :: task
        end function
        pure integer(c_size_t) function c_output_bytes(outputs, index) &
            bind(C, name='fnc_fortran_output_bytes')
            import
            type(c_ptr), value :: outputs
            integer(c_int64_t), value :: index
        end function
        pure integer(c_int) function c_status(outputs, index) bind(C, name='fnc_outputs_status')
            import
            type(c_ptr), value :: outputs
            integer(c_int64_t), value :: index
        end function
        type(c_ptr) function c_message(outputs, index) bind(C, name='fnc_outputs_message')
            import
            type(c_ptr), value :: outputs
            integer(c_int64_t), value :: index
        end function
    end interface

contains

    subroutine fnc_solve_problem(initialize, func, finalize, seed, thread_safe, isolated, timeout, &
                                 keep_going, streaming, progress, checkpoint, retry_failed, stat, &
                                 errmsg)
        procedure(fnc_initialize_fn) :: initialize
        procedure(fnc_func_fn) :: func
        procedure(fnc_finalize_fn), optional :: finalize
        class(*), intent(in), optional :: seed
        logical, intent(in), optional :: thread_safe, isolated, keep_going, streaming, retry_failed
        real(c_double), intent(in), optional :: timeout
        procedure(fnc_progress_fn), optional :: progress
        type(fnc_checkpoint), intent(in), optional :: checkpoint
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(problem), target :: user
        type(progress_relay), target :: relay
        type(checkpoint_link), target :: link
        type(sweep_options) :: options

        if (.not. started(stat, errmsg)) return
        user%initialize => initialize
        user%func => func
        if (present(finalize)) user%finalize => finalize
        user%isolated = flag(isolated) /= 0
        options = sweep_options(c_sizeof(options), wide(seed), flag(thread_safe), &
                                flag(keep_going), flag(streaming), isolated=flag(isolated))
        if (present(timeout)) options%timeout = timeout
        options%retry_failed = flag(retry_failed)
        call link_checkpoint(checkpoint, link, options%checkpoint_folder, &
                             options%checkpoint_options)
        call connect_progress(progress, relay, options%progress, options%progress_user)
        call check(c_solve(runtime, c_funloc(relay_initialize), c_funloc(relay_func), &
                           merge(c_funloc(relay_finalize), c_null_funptr, present(finalize)), &
                           c_loc(user), options), stat, errmsg)
    end subroutine

    integer(c_int) function relay_initialize(user, handle) bind(C, name='')
        type(c_ptr), value :: user, handle
        type(problem), pointer :: own
        type(fnc_inputs) :: inputs
        call c_f_pointer(user, own)
        inputs%handle = handle
        call enter_callback()
        call own%initialize(inputs)
        relay_initialize = leave_callback()
    end function

    integer(c_int) function relay_func(user, handle) bind(C, name='')
        type(c_ptr), value :: user, handle
        type(problem), pointer :: own
        type(fnc_call) :: task
        call c_f_pointer(user, own)
        task%handle = handle
        task%index = int(c_index(handle)) + 1
        call load_stream(task%random, c_random(handle))
        if (own%isolated) call flush_units_at_exit()
        call enter_callback()
        call own%func(task)
        ! The helper's next call may crash, and must not take this one's output with it.
        if (own%isolated) call flush_units()
        relay_func = leave_callback()
    end function

    integer(c_int) function relay_finalize(user, handle) bind(C, name='')
        type(c_ptr), value :: user, handle
        type(problem), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        call own%finalize(outputs_at(handle))
        relay_finalize = leave_callback()
    end function

    type(fnc_outputs) function outputs_at(handle)
        type(c_ptr), intent(in) :: handle
        integer :: before
        before = int(c_first(handle))
        outputs_at = fnc_outputs(before + 1, before + int(c_count(handle)), handle)
    end function

    subroutine add(inputs, input)
        class(fnc_inputs), intent(inout) :: inputs
        type(*), intent(in), contiguous, target :: input(..)
        call check(c_add(inputs%handle, address_of(input), byte_size(input)))
    end subroutine

    subroutine set_count(inputs, count)
        class(fnc_inputs), intent(inout) :: inputs
        integer, intent(in) :: count
        call check(c_set_count(inputs%handle, wide(count)))
    end subroutine

    subroutine get_call_input(task, input)
        class(fnc_call), intent(in) :: task
        type(*), intent(inout), contiguous, target :: input(..)
        integer(c_size_t) :: bytes
        type(c_ptr) :: source
        source = c_input(task%handle, bytes)
        call copy_out(source, bytes, input, 'input', task%index)
    end subroutine

    pure integer(c_size_t) function call_input_bytes(task) result(bytes)
        class(fnc_call), intent(in) :: task
        bytes = c_input_bytes(task%handle)
    end function

    subroutine set_output(task, output)
        class(fnc_call), intent(inout) :: task
        type(*), intent(in), contiguous, target :: output(..)
        call check(c_set_output(task%handle, address_of(output), byte_size(output)))
    end subroutine

    ! `ending` says that the sweep is ending, and that func should return.
    subroutine report_progress(task, fraction, ending)
        class(fnc_call), intent(inout) :: task
        real(c_double), intent(in) :: fraction
        logical, intent(out), optional :: ending
        integer(c_int) :: status
        status = c_progress(task%handle, fraction)
        if (present(ending)) ending = status /= FNC_OK
        if (present(ending)) call check(status)
    end subroutine

    logical function save_is_due(task)
        class(fnc_call), intent(in) :: task
        save_is_due = c_save_is_due(task%handle) /= 0
    end function

    logical function save_pays(task, state)
        class(fnc_call), intent(in) :: task
        type(*), intent(in) :: state(..)
        save_pays = c_save_pays(task%handle, byte_size(state)) /= 0
    end function

    ! From 0, as devices are numbered.
    pure integer function slot(task)
        class(fnc_call), intent(in) :: task
        slot = int(c_slot(task%handle))
    end function

    subroutine kill_children(task)
        class(fnc_call), intent(in) :: task
        call check(c_kill_children(task%handle))
    end subroutine

    subroutine save_state(task, state)
        class(fnc_call), intent(inout) :: task
        type(*), intent(in), contiguous, target :: state(..)
        call check(c_save(task%handle, address_of(state), byte_size(state)))
    end subroutine

    ! Leaves the state alone if none was saved.
    subroutine load_state(task, state, found)
        class(fnc_call), intent(inout) :: task
        type(*), intent(inout), contiguous, target :: state(..)
        logical, intent(out), optional :: found
        integer(c_size_t) :: bytes
        bytes = c_load(task%handle, address_of(state), byte_size(state))
        if (present(found)) found = bytes > 0
        if (bytes > 0 .and. bytes /= byte_size(state)) call refuse('the saved state has '// &
            trim(decimal(bytes))//' bytes, not '//decimal(byte_size(state)))
    end subroutine

    logical function in_range(outputs, index)
        class(fnc_outputs), intent(in) :: outputs
        integer, intent(in) :: index
        in_range = index >= outputs%first .and. index <= outputs%last
        if (.not. in_range) call refuse('output '//trim(decimal(index))//' is not among '// &
                                        trim(decimal(outputs%first))//' to '//decimal(outputs%last))
    end function

    subroutine get(outputs, index, output)
        class(fnc_outputs), intent(in) :: outputs
        integer, intent(in) :: index
        type(*), intent(inout), contiguous, target :: output(..)
        integer(c_size_t) :: bytes
        type(c_ptr) :: source
        if (.not. in_range(outputs, index)) return
        if (outputs%status(index) /= FNC_OK) call refuse('there is no output '// &
            trim(decimal(index))//', because its call failed: '//outputs%message(index))
        source = c_output(outputs%handle, index - 1_c_int64_t, bytes)
        call copy_out(source, bytes, output, 'output', index)
    end subroutine

    subroutine get_listed_input(outputs, index, input)
        class(fnc_outputs), intent(in) :: outputs
        integer, intent(in) :: index
        type(*), intent(inout), contiguous, target :: input(..)
        integer(c_size_t) :: bytes
        type(c_ptr) :: source
        if (.not. in_range(outputs, index)) return
        source = c_listed_input(outputs%handle, index - 1_c_int64_t, bytes)
        call copy_out(source, bytes, input, 'input', index)
    end subroutine

    pure integer(c_size_t) function output_bytes(outputs, index) result(bytes)
        class(fnc_outputs), intent(in) :: outputs
        integer, intent(in) :: index
        bytes = c_output_bytes(outputs%handle, index - 1_c_int64_t)
    end function

    pure integer function output_status(outputs, index)
        class(fnc_outputs), intent(in) :: outputs
        integer, intent(in) :: index
        output_status = c_status(outputs%handle, index - 1_c_int64_t)
    end function

    function output_message(outputs, index) result(message)
        class(fnc_outputs), intent(in) :: outputs
        integer, intent(in) :: index
        character(:), allocatable :: message
        call read_message(c_message(outputs%handle, index - 1_c_int64_t), message)
    end function
end module
