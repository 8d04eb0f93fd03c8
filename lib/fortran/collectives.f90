! Sharing values among the ranks.
module funcentric_collectives
    use, intrinsic :: iso_c_binding
    use funcentric_support
    use funcentric_runtime
    implicit none
    private
    public :: fnc_broadcast_from, fnc_all_reduce, fnc_gather_bytes, fnc_all_gather_bytes

    integer, parameter, public :: FNC_SUM = 0, FNC_MAX = 1, FNC_MIN = 2, FNC_MEAN = 3

    ! `values` holds any number of items that are each shaped like `results`.
    interface fnc_all_reduce
        module procedure reduce_reals, reduce_wide_integers, reduce_integers
    end interface

    interface
        integer(c_int) function c_broadcast(runtime, root, data, bytes) &
            bind(C, name='fnc_broadcast_from')
            import
            type(c_ptr), value :: runtime, data
            integer(c_int64_t), value :: root
            integer(c_size_t), value :: bytes
        end function
        integer(c_int) function c_reals(runtime, operation, values, rows, columns, results) &
            bind(C, name='fnc_all_reduce')
            import
            type(c_ptr), value :: runtime, values, results
            integer(c_int), value :: operation
            integer(c_int64_t), value :: rows, columns
        end function
        integer(c_int) function c_integers(runtime, operation, values, rows, columns, results) &
            bind(C, name='fnc_all_reduce_integers')
            import
            type(c_ptr), value :: runtime, values, results
            integer(c_int), value :: operation
            integer(c_int64_t), value :: rows, columns
        end function
        integer(c_int) function c_gather(runtime, root, data, bytes, all, sizes) &
            bind(C, name='fnc_gather_bytes')
            import
            type(c_ptr), value :: runtime, data
            integer(c_int64_t), value :: root
            integer(c_size_t), value :: bytes
            type(c_ptr), intent(out) :: all
            integer(c_size_t), intent(inout) :: sizes(*)
        end function
        integer(c_int) function c_all_gather(runtime, data, bytes, all, sizes) &
            bind(C, name='fnc_all_gather_bytes')
            import
            type(c_ptr), value :: runtime, data
            integer(c_size_t), value :: bytes
            type(c_ptr), intent(out) :: all
            integer(c_size_t), intent(inout) :: sizes(*)
        end function
        subroutine c_free(memory) bind(C, name='free')
            import
            type(c_ptr), value :: memory
        end subroutine
    end interface

contains

    subroutine fnc_broadcast_from(root, data, stat, errmsg)
        integer, intent(in) :: root
        type(*), intent(inout), contiguous, target :: data(..)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        call check(c_broadcast(runtime, wide(root), address_of(data), byte_size(data)), stat, errmsg)
    end subroutine

    ! -1, which all ranks then refuse, if the values are not a whole number of items.
    integer(c_int64_t) function rows(values, results)
        type(*), intent(in) :: values(..), results(..)
        rows = elements(values)/max(elements(results), 1_c_size_t)
        if (rows*elements(results) /= elements(values)) rows = -1
    end function

    subroutine reduce_reals(operation, values, results, stat, errmsg)
        integer, intent(in) :: operation
        real(c_double), intent(in), contiguous, target :: values(..)
        real(c_double), intent(out), contiguous, target :: results(..)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        call check(c_reals(runtime, operation, address_of(values), rows(values, results), &
                   elements(results), address_of(results)), stat, errmsg)
    end subroutine

    subroutine reduce_wide_integers(operation, values, results, stat, errmsg)
        integer, intent(in) :: operation
        integer(c_int64_t), intent(in), contiguous, target :: values(..)
        integer(c_int64_t), intent(out), contiguous, target :: results(..)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        call check(c_integers(runtime, operation, address_of(values), rows(values, results), &
                   elements(results), address_of(results)), stat, errmsg)
    end subroutine

    subroutine reduce_integers(operation, values, results, stat, errmsg)
        integer, intent(in) :: operation
        integer(c_int32_t), intent(in), contiguous, target :: values(..)
        integer(c_int32_t), intent(inout), contiguous, target :: results(..)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer(c_int32_t), pointer :: flat(:)
        integer(c_int64_t) :: wide_values(elements(values)), wide_results(elements(results))
        if (size(wide_values) > 0) then
            call c_f_pointer(c_loc(values), flat, shape(wide_values))
            wide_values = flat
        end if
        wide_results = 0
        call reduce_wide_integers(operation, wide_values, wide_results, stat, errmsg)
        if (size(wide_results) == 0) return
        call c_f_pointer(c_loc(results), flat, shape(wide_results))
        ! A rank with no values starts from the extremes of 64 bits.
        flat = int(max(min(wide_results, wide(huge(flat))), -wide(huge(flat)) - 1), c_int32_t)
        if (operation == FNC_SUM .and. any(flat /= wide_results)) &
            call refuse('a sum does not fit in 32 bits', stat, errmsg)
    end subroutine

    ! On the other ranks `all` is empty. Turn the bytes back into values with TRANSFER.
    subroutine fnc_gather_bytes(root, data, all, sizes, stat, errmsg)
        integer, intent(in) :: root
        type(*), intent(in), contiguous, target :: data(..)
        integer(c_int8_t), allocatable, intent(out) :: all(:)
        integer(c_int64_t), allocatable, intent(out), optional :: sizes(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call gather(data, all, sizes, stat, errmsg, root)
    end subroutine

    subroutine fnc_all_gather_bytes(data, all, sizes, stat, errmsg)
        type(*), intent(in), contiguous, target :: data(..)
        integer(c_int8_t), allocatable, intent(out) :: all(:)
        integer(c_int64_t), allocatable, intent(out), optional :: sizes(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call gather(data, all, sizes, stat, errmsg)
    end subroutine

    subroutine gather(data, all, sizes, stat, errmsg, root)
        type(*), intent(in), contiguous, target :: data(..)
        integer(c_int8_t), allocatable, intent(out) :: all(:)
        integer(c_int64_t), allocatable, intent(out), optional :: sizes(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer, intent(in), optional :: root
        integer(c_size_t), allocatable :: counts(:)
        integer(c_int8_t), pointer :: bytes(:)
        type(c_ptr) :: joined
        integer(c_int) :: status
        allocate (all(0))
        if (.not. started(stat, errmsg)) return
        allocate (counts(0:fnc_ranks() - 1), source=0_c_size_t)
        if (present(root)) then
            status = c_gather(runtime, wide(root), address_of(data), byte_size(data), joined, counts)
        else
            status = c_all_gather(runtime, address_of(data), byte_size(data), joined, counts)
        end if
        if (present(sizes)) sizes = counts
        if (status == FNC_OK .and. c_associated(joined)) then
            call c_f_pointer(joined, bytes, [sum(counts)])
            all = bytes
            call c_free(joined)
        end if
        call check(status, stat, errmsg)
    end subroutine
end module
