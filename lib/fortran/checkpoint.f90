! Checkpoints: the options that all patterns share, and requests to stop.
module funcentric_checkpoint
    use, intrinsic :: iso_c_binding
    use funcentric_support
    implicit none
    private
    public :: fnc_checkpoint, fnc_request_stop, fnc_withdraw_stop, checkpoint_link, link_checkpoint
    public :: fnc_stop_on_signals

    type :: fnc_checkpoint
        character(:), allocatable, private :: folder, problem
        real(c_double), private :: every = 0
        integer(c_int64_t), private :: restart = 0, extent = 0
    end type

    interface fnc_checkpoint
        module procedure new_checkpoint
    end interface

    type, bind(C) :: checkpoint_options
        integer(c_size_t) :: size = 0
        real(c_double) :: every = 0
        type(c_ptr) :: problem = c_null_ptr
        integer(c_int64_t) :: restart = 0, extent = 0
        type(c_ptr) :: state = c_null_ptr
        integer(c_int64_t) :: state_size = 0
        type(c_funptr) :: save = c_null_funptr, load = c_null_funptr
    end type

    ! Holds what C's options point to.
    type :: checkpoint_link
        character(kind=c_char), allocatable :: folder(:), problem(:)
        type(checkpoint_options) :: options
    end type

    interface
        subroutine fnc_request_stop() bind(C, name='fnc_request_stop')
        end subroutine
        subroutine fnc_stop_on_signals() bind(C, name='fnc_stop_on_signals')
        end subroutine
        integer(c_int) function c_withdraw_stop() bind(C, name='fnc_withdraw_stop')
            import
        end function
    end interface

contains

    type(fnc_checkpoint) function new_checkpoint(folder, problem, every, restart, extent) &
        result(checkpoint)
        character(*), intent(in) :: folder
        character(*), intent(in), optional :: problem
        real(c_double), intent(in), optional :: every
        logical, intent(in), optional :: restart
        integer, intent(in), optional :: extent
        checkpoint%folder = trim(folder)
        checkpoint%problem = ''
        if (present(problem)) checkpoint%problem = trim(problem)
        if (present(every)) checkpoint%every = every
        checkpoint%restart = flag(restart)
        checkpoint%extent = given(extent, 0)
    end function

    subroutine fnc_withdraw_stop(requested)
        logical, intent(out), optional :: requested
        integer(c_int) :: answer
        answer = c_withdraw_stop()
        if (present(requested)) requested = answer /= 0
    end subroutine

    ! Gives the folder and options for C, which last as long as the link and the state.
    subroutine link_checkpoint(checkpoint, link, folder, options, state)
        type(fnc_checkpoint), intent(in), optional :: checkpoint
        type(checkpoint_link), intent(out), target :: link
        type(c_ptr), intent(out) :: folder, options
        type(*), intent(in), optional, target :: state(..)
        folder = c_null_ptr
        options = c_null_ptr
        if (.not. present(checkpoint)) return
        if (.not. allocated(checkpoint%folder)) return
        link%folder = transfer(checkpoint%folder//c_null_char, [c_null_char])
        link%problem = transfer(checkpoint%problem//c_null_char, [c_null_char])
        link%options = checkpoint_options(c_sizeof(link%options), checkpoint%every, &
                                          c_loc(link%problem), checkpoint%restart, &
                                          checkpoint%extent)
        if (present(state)) link%options%state = address_of(state)
        if (present(state)) link%options%state_size = byte_size(state)
        folder = c_loc(link%folder)
        options = c_loc(link%options)
    end subroutine
end module
