! What a callback is given: a subdomain with its fields, or a layout to describe one.
module funcentric_subdomain
    use, intrinsic :: iso_c_binding
    use funcentric_support
    implicit none
    private
    public :: fnc_subdomain, fnc_solution, fnc_layout, subdomain_at, layout_at
    public :: solution_at, handle_of

    type :: fnc_solution
        integer(c_int64_t) :: points = 0 ! of the whole mesh
        type(c_ptr), private :: handle = c_null_ptr
    end type

    ! Bounds are indices in the whole grid. On any other mesh the box is 1..points, and
    ! the owned one is empty.
    type :: fnc_subdomain
        integer :: index = 0, points = 0, iteration = 0
        integer :: first(3) = 1, last(3) = 1, owned_first(3) = 1, owned_last(3) = 0
        type(c_ptr), private :: handle = c_null_ptr
    contains
        procedure :: notes, global_indices, local_index, owned_points, inner_points
        procedure, private :: field_1d, field_2d, field_3d
        generic :: field => field_1d, field_2d, field_3d
    end type

    type :: fnc_layout
        integer :: subdomain = 0
        type(c_ptr), private :: handle = c_null_ptr
    contains
        procedure :: set_points, send, receive
    end type

    type, bind(C) :: grid_box
        integer(c_int64_t), dimension(3) :: first, count, owned_first, owned_count
    end type

    interface
        integer(c_int64_t) function c_index(handle) bind(C, name='fnc_subdomain_index')
            import
            type(c_ptr), value :: handle
        end function
        type(c_ptr) function c_notes(handle) bind(C, name='fnc_subdomain_notes')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_points(handle) bind(C, name='fnc_subdomain_points')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_iteration(handle) bind(C, name='fnc_subdomain_iteration')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int) function c_send(layout, neighbour, count, points) &
            bind(C, name='fnc_layout_send')
            import
            type(c_ptr), value :: layout
            integer(c_int64_t), value :: neighbour, count
            integer(c_int64_t), intent(in) :: points(*)
        end function
        integer(c_int) function c_receive(layout, neighbour, count, points) &
            bind(C, name='fnc_layout_receive')
            import
            type(c_ptr), value :: layout
            integer(c_int64_t), value :: neighbour, count
            integer(c_int64_t), intent(in) :: points(*)
        end function
        type(c_ptr) function c_global(handle) bind(C, name='fnc_subdomain_global_indices')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_local(handle, global) &
            bind(C, name='fnc_subdomain_local_index')
            import
            type(c_ptr), value :: handle
            integer(c_int64_t), value :: global
        end function
        integer(c_int64_t) function c_owned(handle) bind(C, name='fnc_subdomain_owned_points')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_inner(handle) bind(C, name='fnc_subdomain_inner_points')
            import
            type(c_ptr), value :: handle
        end function
        type(c_ptr) function c_box(subdomain) bind(C, name='fnc_subdomain_box')
            import
            type(c_ptr), value :: subdomain
        end function
        type(c_ptr) function c_field(subdomain, solution, field) bind(C, name='fnc_subdomain_field')
            import
            type(c_ptr), value :: subdomain, solution
            integer(c_int64_t), value :: field
        end function
        type(c_ptr) function c_scratch(subdomain, bytes) bind(C, name='fnc_subdomain_scratch')
            import
            type(c_ptr), value :: subdomain
            integer(c_size_t), value :: bytes
        end function
        integer(c_int) function c_set_points(layout, count, global) &
            bind(C, name='fnc_layout_set_points')
            import
            type(c_ptr), value :: layout
            integer(c_int64_t), value :: count
            integer(c_int64_t), intent(in) :: global(*)
        end function
    end interface

contains

    type(fnc_solution) function solution_at(handle, points)
        type(c_ptr), intent(in) :: handle
        integer(c_int64_t), intent(in) :: points
        solution_at = fnc_solution(points, handle)
    end function

    type(c_ptr) function handle_of(solution)
        type(fnc_solution), intent(in) :: solution
        handle_of = solution%handle
    end function

    ! Eight numbers that a solve may leave for its next iteration.
    function notes(subdomain)
        class(fnc_subdomain), intent(in) :: subdomain
        real(c_double), pointer :: notes(:)
        call c_f_pointer(c_notes(subdomain%handle), notes, [8])
    end function

    ! Each point's index in the whole mesh. Empty for a grid.
    function global_indices(subdomain) result(global)
        class(fnc_subdomain), intent(in) :: subdomain
        integer, allocatable :: global(:)
        integer(c_int64_t), pointer :: stored(:)
        if (c_associated(c_global(subdomain%handle))) then
            call c_f_pointer(c_global(subdomain%handle), stored, [subdomain%points])
            global = int(stored) + 1
        else
            allocate (global(0))
        end if
    end function

    ! For a graph. It is 0 for a point that is not here.
    integer function local_index(subdomain, global)
        class(fnc_subdomain), intent(in) :: subdomain
        integer, intent(in) :: global
        local_index = int(c_local(subdomain%handle, global - 1_c_int64_t)) + 1
    end function

    integer function owned_points(subdomain)
        class(fnc_subdomain), intent(in) :: subdomain
        owned_points = int(c_owned(subdomain%handle))
    end function

    integer function inner_points(subdomain)
        class(fnc_subdomain), intent(in) :: subdomain
        inner_points = int(c_inner(subdomain%handle))
    end function

    type(fnc_subdomain) function subdomain_at(handle) result(subdomain)
        type(c_ptr), intent(in) :: handle
        type(grid_box), pointer :: box
        subdomain%handle = handle
        subdomain%index = int(c_index(handle)) + 1
        subdomain%points = int(c_points(handle))
        subdomain%iteration = int(c_iteration(handle)) + 1
        subdomain%last(1) = subdomain%points
        if (.not. c_associated(c_box(handle))) return
        call c_f_pointer(c_box(handle), box)
        subdomain%first = int(box%first) + 1
        subdomain%last = int(box%first + box%count)
        subdomain%owned_first = int(box%first + box%owned_first) + 1
        subdomain%owned_last = int(box%first + box%owned_first + box%owned_count)
    end function

    ! A callback that asks for a field that is not there runs on to its end before it fails, so
    ! it gets scratch memory to work on.
    function values_of(subdomain, solution, field) result(values)
        class(fnc_subdomain), intent(in) :: subdomain
        type(fnc_solution), intent(in) :: solution
        integer, intent(in), optional :: field
        real(c_double), pointer, contiguous :: values(:)
        type(c_ptr) :: address
        address = c_field(subdomain%handle, solution%handle, given(field, 1) - 1)
        if (.not. c_associated(address)) then
            call refuse('the solution has no field '//trim(decimal(given(field, 1)))// &
                        ' on this decomposition')
            address = c_scratch(subdomain%handle, subdomain%points*c_sizeof(0.0_c_double))
        end if
        call c_f_pointer(address, values, [subdomain%points])
    end function

    ! On a grid of more dimensions this is all the points in a row, from 1.
    subroutine field_1d(subdomain, solution, values, field)
        class(fnc_subdomain), intent(in) :: subdomain
        type(fnc_solution), intent(in) :: solution
        real(c_double), pointer, intent(out) :: values(:)
        integer, intent(in), optional :: field
        real(c_double), pointer, contiguous :: row(:)
        row => values_of(subdomain, solution, field)
        values => row
        if (all(subdomain%last(2:) == subdomain%first(2:))) values(subdomain%first(1):) => row
    end subroutine

    subroutine field_2d(subdomain, solution, values, field)
        class(fnc_subdomain), intent(in) :: subdomain
        type(fnc_solution), intent(in) :: solution
        real(c_double), pointer, intent(out) :: values(:, :)
        integer, intent(in), optional :: field
        real(c_double), pointer, contiguous :: row(:)
        row => values_of(subdomain, solution, field)
        associate (first => subdomain%first, last => subdomain%last)
            if (last(3) /= first(3)) call refuse('a field of a 3-D grid needs an array of rank 3')
            values(first(1):last(1), first(2):last(2)) => row
        end associate
    end subroutine

    subroutine field_3d(subdomain, solution, values, field)
        class(fnc_subdomain), intent(in) :: subdomain
        type(fnc_solution), intent(in) :: solution
        real(c_double), pointer, intent(out) :: values(:, :, :)
        integer, intent(in), optional :: field
        real(c_double), pointer, contiguous :: row(:)
        row => values_of(subdomain, solution, field)
        associate (first => subdomain%first, last => subdomain%last)
            values(first(1):last(1), first(2):last(2), first(3):last(3)) => row
        end associate
    end subroutine

    type(fnc_layout) function layout_at(handle, subdomain)
        type(c_ptr), intent(in) :: handle
        integer(c_int64_t), intent(in) :: subdomain
        layout_at = fnc_layout(int(subdomain) + 1, handle)
    end function

    ! The index in the whole mesh of each of the subdomain's points, overlap included.
    subroutine set_points(layout, global)
        class(fnc_layout), intent(inout) :: layout
        integer, intent(in) :: global(:)
        call check(c_set_points(layout%handle, size(global, kind=c_int64_t), global - 1_c_int64_t))
    end subroutine

    subroutine send(layout, neighbour, points)
        class(fnc_layout), intent(inout) :: layout
        integer, intent(in) :: neighbour, points(:)
        call check(c_send(layout%handle, neighbour - 1_c_int64_t, size(points, kind=c_int64_t), &
                          points - 1_c_int64_t))
    end subroutine

    subroutine receive(layout, neighbour, points)
        class(fnc_layout), intent(inout) :: layout
        integer, intent(in) :: neighbour, points(:)
        call check(c_receive(layout%handle, neighbour - 1_c_int64_t, size(points, kind=c_int64_t), &
                             points - 1_c_int64_t))
    end subroutine
end module
