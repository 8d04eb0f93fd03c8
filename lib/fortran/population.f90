! Population Monte Carlo: walkers that move, multiply and die, step after step.
module funcentric_population
    use, intrinsic :: iso_c_binding
    use funcentric_support
    use funcentric_runtime
    use funcentric_random
    use funcentric_checkpoint
    implicit none
    private
    public :: fnc_time_integration, fnc_walkers, fnc_census, fnc_history
    public :: fnc_walkers_fn, fnc_observe_fn, fnc_finalize_history_fn

    ! One block of the population. `resize` and `branch` move its arrays.
    type :: fnc_walkers
        integer :: count = 0, block = 0, blocks = 0
        integer :: step = 0 ! 0 in initialize
        real(c_double), pointer, contiguous :: state(:, :) => null() ! a column for each walker
        real(c_double), pointer, contiguous :: markers(:) => null()
        real(c_double), pointer, contiguous :: observables(:) => null() ! this step's sums
        ! With weights: the first for do_timestep to set, and the second for sample and visit.
        real(c_double), pointer, contiguous :: log_weights(:) => null(), weights(:) => null()
        type(fnc_random) :: random
        integer, private :: walker_size = 0
        type(c_ptr), private :: user = c_null_ptr, array = c_null_ptr, c_step = c_null_ptr
    contains
        procedure :: resize, share, branch
    end type

    type :: fnc_census
        integer :: step = 0, old_size = 0, new_size = 0
        real(c_double), allocatable :: observables(:)
        logical :: stop = .false.
        real(c_double) :: effective_size = 0, log_normaliser = 0
    end type

    type :: fnc_history
        integer :: steps = 0
        integer, allocatable :: sizes(:)
        real(c_double), allocatable :: observables(:, :) ! a column for each step
        real(c_double), allocatable :: effective_sizes(:), log_normalisers(:)
        real(c_double), allocatable :: walkers(:, :), weights(:) ! the final ones, if they are kept
    end type

    abstract interface
        subroutine fnc_walkers_fn(walkers)
            import
            type(fnc_walkers), intent(inout) :: walkers
        end subroutine
        subroutine fnc_observe_fn(census)
            import
            type(fnc_census), intent(inout) :: census
        end subroutine
        subroutine fnc_finalize_history_fn(history)
            import
            type(fnc_history), intent(in) :: history
        end subroutine
    end interface

    integer, parameter :: default_blocks = 64

    type :: model
        procedure(fnc_walkers_fn), pointer, nopass :: initialize => null(), do_timestep => null()
        procedure(fnc_walkers_fn), pointer, nopass :: sample => null(), visit => null()
        procedure(fnc_observe_fn), pointer, nopass :: observe => null()
        procedure(fnc_finalize_history_fn), pointer, nopass :: finalize => null()
        integer :: walker_size = 0, observables = 0, blocks = 0
    end type

    type, bind(C) :: walker_array
        integer(c_int64_t) :: count
        type(c_ptr) :: walkers, markers
    end type

    type, bind(C) :: c_census
        integer(c_int64_t) :: step, old_size, new_size
        type(c_ptr) :: observables
        integer(c_int64_t) :: stop
        real(c_double) :: effective_size, log_normaliser
    end type

    type, bind(C) :: walker_methods
        integer(c_size_t) :: size
        integer(c_int64_t) :: observables, walker_size
        type(c_funptr) :: move
        type(c_funptr) :: the_librarys_own(10) = c_null_funptr
        type(c_ptr) :: reductions = c_null_ptr
        type(c_funptr) :: sample_weighted = c_null_funptr
    end type

    type, bind(C) :: population_options
        integer(c_size_t) :: size = 0
        integer(c_int64_t) :: seed = 0, thread_safe = 0, blocks = 0, max_walkers = 0
        real(c_double) :: threshold_factor = 0
        type(c_funptr) :: observe = c_null_funptr, progress = c_null_funptr
        type(c_ptr) :: progress_user = c_null_ptr
        type(c_ptr) :: checkpoint_folder = c_null_ptr, checkpoint_options = c_null_ptr
        type(c_ptr) :: opencl = c_null_ptr
        integer(c_int64_t) :: weighted = 0
        real(c_double) :: resample_below = 0
        type(c_funptr) :: visit = c_null_funptr
        integer(c_int64_t) :: keep_walkers = 0
    end type

    interface
        integer(c_int64_t) function c_step_index(handle) bind(C, name='fnc_step_index')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_step_block(handle) bind(C, name='fnc_step_block')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_history_steps(handle) bind(C, name='fnc_history_steps')
            import
            type(c_ptr), value :: handle
        end function
        type(c_ptr) function c_step_random(handle) bind(C, name='fnc_step_random')
            import
            type(c_ptr), value :: handle
        end function
        type(c_ptr) function c_step_observables(handle) bind(C, name='fnc_step_observables')
            import
            type(c_ptr), value :: handle
        end function
        type(c_ptr) function c_step_log_weights(handle) bind(C, name='fnc_step_log_weights')
            import
            type(c_ptr), value :: handle
        end function
        type(c_ptr) function c_step_weights(handle) bind(C, name='fnc_step_weights')
            import
            type(c_ptr), value :: handle
        end function
        type(c_ptr) function c_history_weights(handle) bind(C, name='fnc_history_weights')
            import
            type(c_ptr), value :: handle
        end function
        real(c_double) function c_effective_size(handle, step) &
            bind(C, name='fnc_history_effective_size')
            import
            type(c_ptr), value :: handle
            integer(c_int64_t), value :: step
        end function
        real(c_double) function c_log_normaliser(handle, step) &
            bind(C, name='fnc_history_log_normaliser')
            import
            type(c_ptr), value :: handle
            integer(c_int64_t), value :: step
        end function
        type(c_ptr) function c_history_walkers(history, count) bind(C, name='fnc_history_walkers')
            import
            type(c_ptr), value :: history
            integer(c_int64_t), intent(out) :: count
        end function
        integer(c_int) function c_integrate(runtime, initialize, do_timestep, finalize, methods, &
                                            steps, user, options) &
            bind(C, name='fnc_time_integration')
            import
            type(c_ptr), value :: runtime, user
            type(c_funptr), value :: initialize, do_timestep, finalize
            type(walker_methods), intent(in) :: methods
            integer(c_int64_t), value :: steps
            type(population_options), intent(in) :: options
        end function
        integer(c_int) function c_do_timestep(user, walkers, step) bind(C, name='fnc_do_timestep')
            import
            type(c_ptr), value :: user, walkers, step
        end function
        integer(c_int) function c_resize(array, count) bind(C, name='fnc_walker_array_resize')
            import
            type(c_ptr), value :: array
            integer(c_int64_t), value :: count
        end function
        integer(c_int) function leave_in_place(user, walkers, step) bind(C, name='fnc_fortran_stay')
            import
            type(c_ptr), value :: user, walkers, step
        end function
        integer(c_int64_t) function c_history_size(history, step) bind(C, name='fnc_history_size')
            import
            type(c_ptr), value :: history
            integer(c_int64_t), value :: step
        end function
        type(c_ptr) function c_history_sums(history, step) bind(C, name='fnc_history_observables')
            import
            type(c_ptr), value :: history
            integer(c_int64_t), value :: step
        end function
    end interface

    real(c_double), target :: no_numbers(0)

contains

    subroutine fnc_time_integration(initialize, do_timestep, finalize, steps, walker_size, &
                                    observables, observe, seed, thread_safe, blocks, max_walkers, &
                                    threshold_factor, progress, checkpoint, state, stat, errmsg, &
                                    reductions, weighted, resample_below, sample_weighted, visit, &
                                    keep_walkers)
        procedure(fnc_walkers_fn) :: initialize, do_timestep
        procedure(fnc_finalize_history_fn), optional :: finalize
        integer, intent(in) :: steps, walker_size
        integer, intent(in), optional :: observables, blocks, max_walkers
        procedure(fnc_observe_fn), optional :: observe
        class(*), intent(in), optional :: seed
        logical, intent(in), optional :: thread_safe
        real(c_double), intent(in), optional :: threshold_factor
        procedure(fnc_progress_fn), optional :: progress
        type(fnc_checkpoint), intent(in), optional :: checkpoint
        type(*), intent(inout), optional, target :: state(..)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer, intent(in), optional :: reductions(:)
        logical, intent(in), optional :: weighted, keep_walkers
        real(c_double), intent(in), optional :: resample_below
        procedure(fnc_walkers_fn), optional :: sample_weighted, visit
        integer(c_int), allocatable, target :: kinds(:)
        type(model), target :: user
        type(progress_relay), target :: relay
        type(checkpoint_link), target :: link
        type(walker_methods) :: methods
        type(population_options) :: options

        if (.not. started(stat, errmsg)) return
        if (walker_size < 1) then
            call refuse('walker_size must be at least 1', stat, errmsg)
            return
        end if
        if (present(state)) then
            if (.not. is_contiguous(state)) then
                call refuse('state must be contiguous', stat, errmsg)
                return
            end if
        end if
        if (present(reductions)) then
            if (size(reductions) /= given(observables, 0)) then
                call refuse('reductions needs an entry for each observable', stat, errmsg)
                return
            end if
            allocate (kinds, source=[int(reductions, c_int), 0_c_int])
        end if
        if (present(sample_weighted)) user%sample => sample_weighted
        if (present(visit)) user%visit => visit
        user%initialize => initialize
        user%do_timestep => do_timestep
        if (present(finalize)) user%finalize => finalize
        if (present(observe)) user%observe => observe
        user%walker_size = walker_size
        user%observables = int(given(observables, 0))
        user%blocks = int(given(blocks, 0))
        if (user%blocks == 0) user%blocks = default_blocks
        methods = walker_methods(c_sizeof(methods), user%observables, &
                                 walker_size*c_sizeof(0.0_c_double), c_funloc(leave_in_place))
        options = population_options(c_sizeof(options), wide(seed), flag(thread_safe), &
                                     user%blocks, given(max_walkers, 0), weighted=flag(weighted), &
                                     keep_walkers=flag(keep_walkers))
        if (present(reductions)) methods%reductions = c_loc(kinds)
        if (present(sample_weighted)) methods%sample_weighted = c_funloc(relay_sample)
        if (present(resample_below)) options%resample_below = resample_below
        if (present(visit)) options%visit = c_funloc(relay_visit)
        if (present(threshold_factor)) options%threshold_factor = threshold_factor
        if (present(observe)) options%observe = c_funloc(relay_observe)
        call link_checkpoint(checkpoint, link, options%checkpoint_folder, &
                             options%checkpoint_options, state)
        call connect_progress(progress, relay, options%progress, options%progress_user)
        call check(c_integrate(runtime, c_funloc(relay_initialize), c_funloc(relay_timestep), &
                               merge(c_funloc(relay_finalize), c_null_funptr, present(finalize)), &
                               methods, wide(steps), c_loc(user), options), stat, errmsg)
    end subroutine

    function numbers_at(address, count) result(numbers)
        type(c_ptr), intent(in) :: address
        integer, intent(in) :: count
        real(c_double), pointer, contiguous :: numbers(:)
        numbers => no_numbers
        if (count > 0 .and. c_associated(address)) call c_f_pointer(address, numbers, [count])
    end function

    subroutine find_arrays(walkers)
        class(fnc_walkers), intent(inout) :: walkers
        type(walker_array), pointer :: array
        call c_f_pointer(walkers%array, array)
        walkers%count = int(array%count)
        call c_f_pointer(array%walkers, walkers%state, [walkers%walker_size, walkers%count])
        call c_f_pointer(array%markers, walkers%markers, [walkers%count])
    end subroutine

    subroutine open_block(user, array, block, random, own, walkers)
        type(c_ptr), intent(in) :: user, array, random
        integer(c_int64_t), intent(in) :: block
        type(model), pointer, intent(out) :: own
        type(fnc_walkers), intent(out) :: walkers
        call c_f_pointer(user, own)
        walkers%user = user
        walkers%array = array
        walkers%block = int(block) + 1
        walkers%blocks = own%blocks
        walkers%walker_size = own%walker_size
        walkers%observables => no_numbers
        walkers%log_weights => no_numbers
        walkers%weights => no_numbers
        if (c_associated(random)) call load_stream(walkers%random, random)
        call find_arrays(walkers)
    end subroutine

    integer(c_int) function relay_initialize(user, array, block, blocks, random) bind(C, name='')
        type(c_ptr), value :: user, array, random
        integer(c_int64_t), value :: block, blocks
        type(model), pointer :: own
        type(fnc_walkers) :: walkers
        call open_block(user, array, block, random, own, walkers)
        walkers%blocks = int(blocks)
        call enter_callback()
        call own%initialize(walkers)
        relay_initialize = leave_callback()
    end function

    subroutine open_step(user, array, step, own, walkers)
        type(c_ptr), intent(in) :: user, array, step
        type(model), pointer, intent(out) :: own
        type(fnc_walkers), intent(out) :: walkers
        call open_block(user, array, c_step_block(step), c_step_random(step), own, walkers)
        walkers%step = int(c_step_index(step)) + 1
        walkers%observables => numbers_at(c_step_observables(step), own%observables)
        walkers%log_weights => numbers_at(c_step_log_weights(step), walkers%count)
        walkers%weights => numbers_at(c_step_weights(step), walkers%count)
    end subroutine

    integer(c_int) function relay_sample(user, array, step) bind(C, name='')
        type(c_ptr), value :: user, array, step
        type(model), pointer :: own
        type(fnc_walkers) :: walkers
        call open_step(user, array, step, own, walkers)
        call enter_callback()
        call own%sample(walkers)
        relay_sample = leave_callback()
    end function

    integer(c_int) function relay_visit(user, array, block, weights) bind(C, name='')
        type(c_ptr), value :: user, array, weights
        integer(c_int64_t), value :: block
        type(model), pointer :: own
        type(fnc_walkers) :: walkers
        call open_block(user, array, block, c_null_ptr, own, walkers)
        walkers%weights => numbers_at(weights, walkers%count)
        call enter_callback()
        call own%visit(walkers)
        relay_visit = leave_callback()
    end function

    integer(c_int) function relay_timestep(user, array, step) bind(C, name='')
        type(c_ptr), value :: user, array, step
        type(model), pointer :: own
        type(fnc_walkers) :: walkers
        call open_step(user, array, step, own, walkers)
        walkers%c_step = step
        call enter_callback()
        call own%do_timestep(walkers)
        if (.not. all(walkers%markers >= 1 .and. walkers%markers <= 1)) call walkers%branch()
        call store_stream(walkers%random, c_step_random(step))
        relay_timestep = leave_callback()
    end function

    integer(c_int) function relay_observe(user, counted) bind(C, name='')
        type(c_ptr), value :: user
        type(c_census), intent(inout) :: counted
        type(model), pointer :: own
        type(fnc_census) :: census
        call c_f_pointer(user, own)
        census%step = int(counted%step) + 1
        census%old_size = int(counted%old_size)
        census%new_size = int(counted%new_size)
        census%effective_size = counted%effective_size
        census%log_normaliser = counted%log_normaliser
        allocate (census%observables, source=numbers_at(counted%observables, own%observables))
        call enter_callback()
        call own%observe(census)
        if (census%stop) counted%stop = 1
        relay_observe = leave_callback()
    end function

    integer(c_int) function relay_finalize(user, handle) bind(C, name='')
        type(c_ptr), value :: user, handle
        type(model), pointer :: own
        type(fnc_history) :: history
        real(c_double), pointer :: sums(:), final(:, :)
        integer(c_int64_t) :: step, kept
        type(c_ptr) :: address
        call c_f_pointer(user, own)
        history%steps = int(c_history_steps(handle))
        allocate (history%sizes(history%steps), history%observables(own%observables, history%steps))
        allocate (history%effective_sizes(history%steps), history%log_normalisers(history%steps))
        address = c_history_walkers(handle, kept)
        allocate (history%weights, source=numbers_at(c_history_weights(handle), int(kept)))
        allocate (history%walkers(own%walker_size, kept))
        if (kept > 0) call c_f_pointer(address, final, shape(history%walkers))
        if (kept > 0) history%walkers = final
        do step = 1, history%steps
            history%effective_sizes(step) = c_effective_size(handle, step - 1)
            history%log_normalisers(step) = c_log_normaliser(handle, step - 1)
            history%sizes(step) = int(c_history_size(handle, step - 1))
            sums => numbers_at(c_history_sums(handle, step - 1), own%observables)
            history%observables(:, step) = sums
        end do
        call enter_callback()
        call own%finalize(history)
        relay_finalize = leave_callback()
    end function

    ! New walkers are zero.
    subroutine resize(walkers, count)
        class(fnc_walkers), intent(inout) :: walkers
        integer, intent(in) :: count
        call check(c_resize(walkers%array, wide(count)))
        call find_arrays(walkers)
    end subroutine

    ! This block's part of a population of `total`.
    integer function share(walkers, total)
        class(fnc_walkers), intent(in) :: walkers
        integer, intent(in) :: total
        call fnc_simple_partitioning(total, walkers%blocks, walkers%block, count=share)
    end function

    ! Deletes and copies walkers by their markers, which are then 1 again. This is C's default
    ! step, with a `move` that does nothing.
    subroutine branch(walkers)
        class(fnc_walkers), intent(inout) :: walkers
        if (.not. c_associated(walkers%c_step)) then
            call refuse('walkers can branch only in do_timestep')
            return
        end if
        call store_stream(walkers%random, c_step_random(walkers%c_step))
        call check(c_do_timestep(walkers%user, walkers%array, walkers%c_step))
        call load_stream(walkers%random, c_step_random(walkers%c_step))
        call find_arrays(walkers)
    end subroutine
end module
