! Random streams. Like RANDOM_NUMBER, each draw fills a scalar or an array of any rank.
module funcentric_random
    use, intrinsic :: iso_c_binding
    use funcentric_support
    implicit none
    private
    public :: fnc_random, load_stream, store_stream

    integer, parameter :: state_words = 12

    type :: fnc_random
        integer(c_int64_t), private :: state(state_words) = 0
        logical, private :: ready = .false.
    contains
        procedure :: init, uniform, normal, bits, pick
    end type

    abstract interface
        real(c_double) function real_draw(state) bind(C)
            import
            integer(c_int64_t), intent(inout) :: state(*)
        end function
    end interface

    interface
        real(c_double) function c_uniform(state) bind(C, name='fnc_random_uniform')
            import
            integer(c_int64_t), intent(inout) :: state(*)
        end function
        real(c_double) function c_normal(state) bind(C, name='fnc_random_normal')
            import
            integer(c_int64_t), intent(inout) :: state(*)
        end function
        subroutine c_init(state, seed, item, step) bind(C, name='fnc_random_init')
            import
            integer(c_int64_t), intent(out) :: state(*)
            integer(c_int64_t), value :: seed, item, step
        end subroutine
        integer(c_int64_t) function c_bits(state) bind(C, name='fnc_random_bits')
            import
            integer(c_int64_t), intent(inout) :: state(*)
        end function
        integer(c_int64_t) function c_below(state, bound) bind(C, name='fnc_random_below')
            import
            integer(c_int64_t), intent(inout) :: state(*)
            integer(c_int64_t), value :: bound
        end function
    end interface

contains

    ! The three integers only name the stream, so they are the same as in C.
    subroutine init(random, seed, item, step)
        class(fnc_random), intent(inout) :: random
        class(*), intent(in), optional :: seed, item, step
        call c_init(random%state, wide(seed), wide(item), wide(step))
        random%ready = .true.
    end subroutine

    subroutine fill(random, draw, harvest)
        class(fnc_random), intent(inout) :: random
        procedure(real_draw) :: draw
        real(c_double), intent(inout), target :: harvest(..)
        real(c_double), pointer :: each(:)
        integer(c_size_t) :: i
        if (.not. random%ready) call random%init()
        if (elements(harvest) == 0) return
        call c_f_pointer(c_loc(harvest), each, [elements(harvest)])
        do i = 1, size(each, kind=c_size_t)
            each(i) = draw(random%state)
        end do
    end subroutine

    subroutine uniform(random, harvest)
        class(fnc_random), intent(inout) :: random
        real(c_double), intent(out), contiguous, target :: harvest(..)
        call fill(random, c_uniform, harvest)
    end subroutine

    subroutine normal(random, harvest)
        class(fnc_random), intent(inout) :: random
        real(c_double), intent(out), contiguous, target :: harvest(..)
        call fill(random, c_normal, harvest)
    end subroutine

    subroutine bits(random, harvest)
        class(fnc_random), intent(inout) :: random
        integer(c_int64_t), intent(out) :: harvest
        if (.not. random%ready) call random%init()
        harvest = c_bits(random%state)
    end subroutine

    ! One of 1..n, without bias.
    subroutine pick(random, n, harvest)
        class(fnc_random), intent(inout) :: random
        integer, intent(in) :: n
        integer, intent(out) :: harvest
        if (.not. random%ready) call random%init()
        if (n < 1) call refuse('cannot pick one of '//decimal(n))
        harvest = int(c_below(random%state, int(max(n, 1), c_int64_t))) + 1
    end subroutine

    subroutine load_stream(random, address)
        type(fnc_random), intent(out) :: random
        type(c_ptr), intent(in) :: address
        integer(c_int64_t), pointer :: state(:)
        call c_f_pointer(address, state, [state_words])
        random = fnc_random(state, .true.)
    end subroutine

    subroutine store_stream(random, address)
        type(fnc_random), intent(in) :: random
        type(c_ptr), intent(in) :: address
        integer(c_int64_t), pointer :: state(:)
        call c_f_pointer(address, state, [state_words])
        state = random%state
    end subroutine
end module
