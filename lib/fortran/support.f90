! What every part of the binding needs: errors, strings, raw data and optional arguments.
module funcentric_support
    use, intrinsic :: iso_c_binding
    use, intrinsic :: iso_fortran_env, only: error_unit
    implicit none
    private
    public :: fnc_fail, check, refuse, set_message, enter_callback, leave_callback
    public :: flush_units, flush_units_at_exit, read_string, read_message
    public :: decimal, elements, byte_size, address_of, copy_out, flag, given, wide

    integer, parameter, public :: FNC_OK = 0, FNC_ERROR_CALLBACK = 1, FNC_ERROR_ARGUMENT = 2, &
        FNC_ERROR_MEMORY = 3, FNC_ERROR_SYSTEM = 4, FNC_ERROR_NUMERICAL = 5, &
        FNC_ERROR_CRASHED = 6, FNC_ERROR_TIMEOUT = 7, FNC_ERROR_CHECKPOINT = 8, FNC_STOPPED = 9

    ! The C library numbers these things from 0 in its messages. Text from Fortran travels
    ! through it between two marks, so that its numbers are left alone.
    character(*), parameter :: numbered(*) = [character(10) :: 'input', 'block', 'step', 'walker', &
        'observable', 'subdomain', 'iteration', 'point', 'field', 'part']
    character, parameter :: begin_verbatim = achar(2), end_verbatim = achar(3)

    interface
        subroutine enter_callback() bind(C, name='fnc_fortran_enter')
        end subroutine
        integer(c_int) function leave_callback() bind(C, name='fnc_fortran_leave')
            import
        end function
        logical(c_bool) function fail_callback(reason) bind(C, name='fnc_fortran_fail_callback')
            import
            character(kind=c_char), intent(in) :: reason(*)
        end function
        subroutine c_set_message(reason) bind(C, name='fnc_fortran_set_message')
            import
            character(kind=c_char), intent(in) :: reason(*)
        end subroutine
        subroutine flush_units() bind(C, name='fnc_fortran_flush')
        end subroutine
        subroutine flush_units_at_exit() bind(C, name='fnc_fortran_flush_at_exit')
        end subroutine
        pure integer(c_size_t) function element_size(data) bind(C, name='fnc_fortran_element_size')
            import
            type(*), intent(in) :: data(..)
        end function
        type(c_ptr) function c_error_message() bind(C, name='fnc_error_message')
            import
        end function
        integer(c_size_t) function strlen(text) bind(C)
            import
            type(c_ptr), value :: text
        end function
        type(c_ptr) function memmove(to, from, bytes) bind(C)
            import
            type(c_ptr), value :: to, from
            integer(c_size_t), value :: bytes
        end function
    end interface

contains

    ! Makes the running callback fail when it returns. Outside one, it ends the program.
    subroutine fnc_fail(reason)
        character(*), intent(in) :: reason
        call set_message(reason)
        call check(FNC_ERROR_CALLBACK)
    end subroutine

    subroutine set_message(reason)
        character(*), intent(in) :: reason
        call c_set_message(begin_verbatim//trim(reason)//end_verbatim//c_null_char)
    end subroutine

    subroutine refuse(reason, stat, errmsg)
        character(*), intent(in) :: reason
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call set_message(reason)
        call check(FNC_ERROR_ARGUMENT, stat, errmsg)
    end subroutine

    ! Hands a status to the caller as ALLOCATE does: an error that has no `stat` is fatal.
    subroutine check(status, stat, errmsg)
        integer(c_int), intent(in) :: status
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        character(:), allocatable :: raw, message
        if (present(stat)) stat = status
        if (status == FNC_OK) return
        call read_string(c_error_message(), raw)
        call read_message(c_error_message(), message)
        if (present(errmsg)) errmsg = message
        if (present(stat)) return
        if (fail_callback(raw//c_null_char)) return
        write (error_unit, '(2a)') 'funcentric: ', message
        flush (error_unit)
        stop 1
    end subroutine

    ! Not a function, because gfortran keeps the length of such a result in a static variable.
    subroutine read_string(address, text)
        type(c_ptr), intent(in) :: address
        character(:), allocatable, intent(out) :: text
        character(kind=c_char), pointer :: letters(:)
        text = ''
        if (.not. c_associated(address)) return
        call c_f_pointer(address, letters, [strlen(address)])
        text = repeat(' ', size(letters))
        if (size(letters) > 0) text = transfer(letters, text)
    end subroutine

    ! A message of the C library, with its indices counted from 1.
    subroutine read_message(address, message)
        type(c_ptr), intent(in) :: address
        character(:), allocatable, intent(out) :: message
        character(:), allocatable :: rest
        integer(c_int64_t) :: number
        integer :: length
        call read_string(address, rest)
        message = ''
        do while (len(rest) > 0)
            length = verify(rest//' ', '0123456789') - 1
            if (rest(1:1) == begin_verbatim) then
                length = index(rest//end_verbatim, end_verbatim)
                message = message//rest(2:length - 1)
            else if (length > 0 .and. length < 19 .and. awaits_index(message)) then
                read (rest(:length), *) number
                message = message//trim(decimal(number + 1))
            else
                length = max(length, 1)
                message = message//rest(:length)
            end if
            rest = rest(length + 1:)
        end do
    end subroutine

    logical function awaits_index(text)
        character(*), intent(in) :: text
        integer :: last
        last = len_trim(text)
        awaits_index = last == len(text) - 1 .and. &
            any(numbered == text(scan(text(:last), ' (', back=.true.) + 1:last))
    end function

    character(20) function decimal(number)
        class(*), intent(in) :: number
        write (decimal, '(i0)') wide(number)
    end function

    ! For an empty section such as x(2:0), gfortran may give a negative extent.
    pure integer(c_size_t) function elements(data)
        type(*), intent(in) :: data(..)
        integer :: axis
        elements = 1
        do axis = 1, rank(data)
            elements = elements*max(size(data, axis, kind=c_size_t), 0_c_size_t)
        end do
    end function

    pure integer(c_size_t) function byte_size(data)
        type(*), intent(in) :: data(..)
        byte_size = element_size(data)*elements(data)
    end function

    ! The data must be contiguous.
    type(c_ptr) function address_of(data)
        type(*), intent(in), target :: data(..)
        address_of = c_null_ptr
        if (elements(data) > 0) address_of = c_loc(data)
    end function

    ! Fills contiguous data from the `bytes` at `source`, which are the `what` numbered `item`.
    subroutine copy_out(source, bytes, data, what, item)
        type(c_ptr), intent(in) :: source
        integer(c_size_t), intent(in) :: bytes
        type(*), intent(inout), target :: data(..)
        character(*), intent(in) :: what
        integer, intent(in) :: item
        type(c_ptr) :: copy
        if (bytes /= byte_size(data)) then
            call refuse(what//' '//trim(decimal(item))//' has '//trim(decimal(bytes))// &
                        ' bytes, but the variable for it has '//decimal(byte_size(data)))
        else if (bytes > 0) then
            copy = memmove(c_loc(data), source, bytes)
        end if
    end subroutine

    ! In C's options, zero means the default.
    integer(c_int64_t) function flag(option)
        logical, intent(in), optional :: option
        flag = 0
        if (present(option)) flag = merge(1, 0, option)
    end function

    integer(c_int64_t) function given(option, default)
        integer, intent(in), optional :: option
        integer, intent(in) :: default
        given = default
        if (present(option)) given = option
    end function

    ! An integer of 32 or 64 bits, or 0 if it is absent.
    integer(c_int64_t) function wide(number)
        class(*), intent(in), optional :: number
        wide = 0
        if (.not. present(number)) return
        select type (number)
        type is (integer(c_int32_t))
            wide = number
        type is (integer(c_int64_t))
            wide = number
        class default
            call refuse('a seed must be an integer of 32 or 64 bits')
        end select
    end function
end module
