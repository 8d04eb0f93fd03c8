! Overlapping subdomains, the solutions on them, and the collective operations on both.
module funcentric_decomposition
    use, intrinsic :: iso_c_binding
    use funcentric_support
    use funcentric_runtime
    use funcentric_collectives
    use funcentric_subdomain
    implicit none
    private
    public :: fnc_decomposition, fnc_decompose_grid, fnc_decompose, fnc_decomposition_destroy
    public :: fnc_decompose_graph, fnc_scatter
    public :: fnc_solution_create, fnc_solution_destroy, fnc_communicate, fnc_gather
    public :: fnc_for_each_subdomain, fnc_reduce, fnc_describe_fn, fnc_subdomain_fn, fnc_reduce_fn

    abstract interface
        subroutine fnc_describe_fn(layout)
            import
            type(fnc_layout), intent(inout) :: layout
        end subroutine
        subroutine fnc_subdomain_fn(subdomain)
            import
            type(fnc_subdomain), intent(in) :: subdomain
        end subroutine
        subroutine fnc_reduce_fn(subdomain, values)
            import
            type(fnc_subdomain), intent(in) :: subdomain
            real(c_double), intent(inout) :: values(:)
        end subroutine
    end interface

    type :: visitor
        procedure(fnc_describe_fn), pointer, nopass :: describe => null()
        procedure(fnc_subdomain_fn), pointer, nopass :: visit => null()
        procedure(fnc_reduce_fn), pointer, nopass :: contribute => null()
        integer :: values = 0
    end type

    type :: fnc_decomposition
        integer :: subdomains = 0
        integer(c_int64_t) :: points = 0
        type(c_ptr), private :: handle = c_null_ptr
        type(visitor), pointer, private :: describer => null()
    end type

    type, bind(C) :: decomposition_options
        integer(c_size_t) :: size
        integer(c_int64_t) :: thread_safe
    end type

    type, bind(C) :: grid_shape
        integer(c_size_t) :: size = 0
        integer(c_int64_t) :: points(3) = 0, parts(3) = 0, overlap = 0, periodic(3) = 0
    end type

    type, bind(C) :: graph_rows
        integer(c_size_t) :: size
        integer(c_int64_t) :: points
        type(c_ptr) :: starts, neighbours
        integer(c_int64_t) :: parts
        type(c_ptr) :: partition
        integer(c_int64_t) :: overlap
    end type

    abstract interface
        integer(c_int) function c_pass(solution, field, values) bind(C)
            import
            type(c_ptr), value :: solution, values
            integer(c_int64_t), value :: field
        end function
    end interface
    procedure(c_pass), bind(C, name='fnc_gather') :: c_gather
    procedure(c_pass), bind(C, name='fnc_scatter') :: c_scatter

    interface
        integer(c_int) function c_decompose_graph(runtime, graph, options, decomposition) &
            bind(C, name='fnc_decompose_graph')
            import
            type(c_ptr), value :: runtime
            type(graph_rows), intent(in) :: graph
            type(decomposition_options), intent(in) :: options
            type(c_ptr), intent(inout) :: decomposition
        end function
        integer(c_int64_t) function c_subdomains(handle) &
            bind(C, name='fnc_decomposition_subdomains')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int64_t) function c_points(handle) bind(C, name='fnc_decomposition_points')
            import
            type(c_ptr), value :: handle
        end function
        integer(c_int) function c_destroy(handle) bind(C, name='fnc_decomposition_destroy')
            import
            type(c_ptr), intent(inout) :: handle
        end function
        integer(c_int) function c_destroy_solution(handle) bind(C, name='fnc_solution_destroy')
            import
            type(c_ptr), intent(inout) :: handle
        end function
        integer(c_int) function c_decompose_grid(runtime, grid, options, decomposition) &
            bind(C, name='fnc_decompose_grid')
            import
            type(c_ptr), value :: runtime
            type(grid_shape), intent(in) :: grid
            type(decomposition_options), intent(in) :: options
            type(c_ptr), intent(inout) :: decomposition
        end function
        integer(c_int) function c_decompose(runtime, subdomains, describe, user, options, &
                                            decomposition) bind(C, name='fnc_decompose')
            import
            type(c_ptr), value :: runtime, user
            integer(c_int64_t), value :: subdomains
            type(c_funptr), value :: describe
            type(decomposition_options), intent(in) :: options
            type(c_ptr), intent(inout) :: decomposition
        end function
        integer(c_int) function c_create(decomposition, fields, solution) &
            bind(C, name='fnc_solution_create')
            import
            type(c_ptr), value :: decomposition
            integer(c_int64_t), value :: fields
            type(c_ptr), intent(inout) :: solution
        end function
        integer(c_int) function c_communicate(user, solution) bind(C, name='fnc_communicate')
            import
            type(c_ptr), value :: user, solution
        end function
        integer(c_int) function c_for_each(decomposition, visit, user) &
            bind(C, name='fnc_for_each_subdomain')
            import
            type(c_ptr), value :: decomposition, user
            type(c_funptr), value :: visit
        end function
        integer(c_int) function c_reduce(decomposition, contribute, user, operation, count, &
                                         results) bind(C, name='fnc_reduce')
            import
            type(c_ptr), value :: decomposition, user
            type(c_funptr), value :: contribute
            integer(c_int), value :: operation
            integer(c_int64_t), value :: count
            real(c_double), intent(out) :: results(*)
        end function
    end interface

contains

    type(decomposition_options) function sharing(thread_safe)
        logical, intent(in), optional :: thread_safe
        sharing = decomposition_options(c_sizeof(sharing), flag(thread_safe))
    end function

    subroutine count_parts(decomposition)
        type(fnc_decomposition), intent(inout) :: decomposition
        if (.not. c_associated(decomposition%handle)) return
        decomposition%subdomains = int(c_subdomains(decomposition%handle))
        decomposition%points = c_points(decomposition%handle)
    end subroutine

    subroutine fnc_decompose_grid(decomposition, points, parts, overlap, periodic, thread_safe, &
                                  stat, errmsg)
        type(fnc_decomposition), intent(out) :: decomposition
        integer, intent(in) :: points(:)
        integer, intent(in), optional :: parts(:), overlap
        logical, intent(in), optional :: periodic(:), thread_safe
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(grid_shape) :: grid
        logical :: conforming

        if (.not. started(stat, errmsg)) return
        conforming = size(points) >= 1 .and. size(points) <= 3
        if (present(parts)) conforming = conforming .and. size(parts) == size(points)
        if (present(periodic)) conforming = conforming .and. size(periodic) == size(points)
        if (.not. conforming) then
            call refuse('points, parts and periodic must have the same size, from 1 to 3', &
                        stat, errmsg)
            return
        end if
        grid = grid_shape(c_sizeof(grid), overlap=given(overlap, 0))
        grid%points(:size(points)) = points
        if (present(parts)) grid%parts(:size(points)) = parts
        if (present(periodic)) grid%periodic(:size(points)) = merge(1, 0, periodic)
        call check(c_decompose_grid(runtime, grid, sharing(thread_safe), decomposition%handle), &
                   stat, errmsg)
        call count_parts(decomposition)
    end subroutine

    ! Point i is joined to neighbours(starts(i):starts(i + 1) - 1). All count from 1.
    subroutine fnc_decompose_graph(decomposition, starts, neighbours, parts, partition, overlap, &
                                   thread_safe, stat, errmsg)
        type(fnc_decomposition), intent(out) :: decomposition
        integer, intent(in) :: starts(:), neighbours(:)
        integer, intent(in), optional :: parts, partition(:), overlap
        logical, intent(in), optional :: thread_safe
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer(c_int64_t), allocatable, target :: rows(:), columns(:), owners(:)
        type(graph_rows) :: graph
        logical :: conforming

        if (.not. started(stat, errmsg)) return
        conforming = size(starts) > 1 .and. maxval(starts) <= size(neighbours) + 1
        if (present(partition)) conforming = conforming .and. size(partition) == size(starts) - 1
        if (.not. conforming) then
            call refuse('starts needs one more entry than there are points, and must stay '// &
                        'within neighbours. A partition needs one for each point', stat, errmsg)
            return
        end if
        allocate (rows, source=starts - 1_c_int64_t)
        allocate (columns, source=[neighbours - 1_c_int64_t, 0_c_int64_t])
        graph = graph_rows(c_sizeof(graph), size(starts) - 1, c_loc(rows), c_loc(columns), &
                           given(parts, 0), c_null_ptr, given(overlap, 0))
        if (present(partition)) then
            allocate (owners, source=partition - 1_c_int64_t)
            graph%partition = c_loc(owners)
        end if
        call check(c_decompose_graph(runtime, graph, sharing(thread_safe), decomposition%handle), &
                   stat, errmsg)
        call count_parts(decomposition)
    end subroutine

    subroutine fnc_decompose(decomposition, subdomains, describe, thread_safe, stat, errmsg)
        type(fnc_decomposition), intent(out) :: decomposition
        integer, intent(in) :: subdomains
        procedure(fnc_describe_fn) :: describe
        logical, intent(in), optional :: thread_safe
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        allocate (decomposition%describer)
        decomposition%describer%describe => describe
        call check(c_decompose(runtime, wide(subdomains), c_funloc(relay_describe), &
                               c_loc(decomposition%describer), sharing(thread_safe), &
                               decomposition%handle), stat, errmsg)
        if (.not. c_associated(decomposition%handle)) deallocate (decomposition%describer)
        call count_parts(decomposition)
    end subroutine

    ! Also frees its solutions.
    subroutine fnc_decomposition_destroy(decomposition, stat, errmsg)
        type(fnc_decomposition), intent(inout) :: decomposition
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        call check(c_destroy(decomposition%handle), stat, errmsg)
        if (c_associated(decomposition%handle)) return
        if (associated(decomposition%describer)) deallocate (decomposition%describer)
        decomposition = fnc_decomposition()
    end subroutine

    subroutine fnc_solution_create(solution, decomposition, fields, stat, errmsg)
        type(fnc_solution), intent(out) :: solution
        type(fnc_decomposition), intent(in) :: decomposition
        integer, intent(in), optional :: fields
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: handle
        if (.not. started(stat, errmsg)) return
        handle = c_null_ptr
        call check(c_create(decomposition%handle, given(fields, 1), handle), stat, errmsg)
        solution = solution_at(handle, decomposition%points)
    end subroutine

    subroutine fnc_solution_destroy(solution, stat, errmsg)
        type(fnc_solution), intent(inout) :: solution
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(c_ptr) :: handle
        if (.not. started(stat, errmsg)) return
        handle = handle_of(solution)
        call check(c_destroy_solution(handle), stat, errmsg)
        if (.not. c_associated(handle)) solution = fnc_solution()
    end subroutine

    subroutine fnc_communicate(solution, stat, errmsg)
        type(fnc_solution), intent(in) :: solution
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        if (.not. started(stat, errmsg)) return
        call check(c_communicate(c_null_ptr, handle_of(solution)), stat, errmsg)
    end subroutine

    subroutine fnc_for_each_subdomain(decomposition, visit, stat, errmsg)
        type(fnc_decomposition), intent(in) :: decomposition
        procedure(fnc_subdomain_fn) :: visit
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(visitor), target :: user
        if (.not. started(stat, errmsg)) return
        user%visit => visit
        call check(c_for_each(decomposition%handle, c_funloc(relay_visit), c_loc(user)), &
                   stat, errmsg)
    end subroutine

    subroutine fnc_reduce(decomposition, contribute, operation, results, stat, errmsg)
        type(fnc_decomposition), intent(in) :: decomposition
        procedure(fnc_reduce_fn) :: contribute
        integer, intent(in) :: operation
        real(c_double), intent(out) :: results(:)
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        type(visitor), target :: user
        if (.not. started(stat, errmsg)) return
        user%contribute => contribute
        user%values = size(results)
        call check(c_reduce(decomposition%handle, c_funloc(relay_contribute), c_loc(user), &
                            operation, wide(user%values), results), stat, errmsg)
    end subroutine

    ! `values` has any rank. On ranks other than 0 it is left alone, and may be empty.
    subroutine fnc_gather(solution, values, field, stat, errmsg)
        type(fnc_solution), intent(in) :: solution
        real(c_double), intent(inout), contiguous, target :: values(..)
        integer, intent(in), optional :: field
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call pass_field(c_gather, 'fnc_gather', solution, values, field, stat, errmsg)
    end subroutine

    subroutine fnc_scatter(solution, values, field, stat, errmsg)
        type(fnc_solution), intent(in) :: solution
        real(c_double), intent(in), contiguous, target :: values(..)
        integer, intent(in), optional :: field
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        call pass_field(c_scatter, 'fnc_scatter', solution, values, field, stat, errmsg)
    end subroutine

    subroutine pass_field(pass, name, solution, values, field, stat, errmsg)
        procedure(c_pass) :: pass
        character(*), intent(in) :: name
        type(fnc_solution), intent(in) :: solution
        real(c_double), contiguous, target :: values(..)
        integer, intent(in), optional :: field
        integer, intent(out), optional :: stat
        character(*), intent(inout), optional :: errmsg
        integer(c_int64_t) :: room(1)
        if (.not. started(stat, errmsg)) return
        room = elements(values)
        call fnc_broadcast(room)
        if (room(1) == solution%points .or. .not. c_associated(handle_of(solution))) then
            call check(pass(handle_of(solution), given(field, 1) - 1, address_of(values)), &
                       stat, errmsg)
        else
            call refuse(name//' needs an array of '//trim(decimal(solution%points))// &
                        ' values, not '//decimal(room(1)), stat, errmsg)
        end if
    end subroutine

    integer(c_int) function relay_describe(user, subdomain, handle) bind(C, name='')
        type(c_ptr), value :: user, handle
        integer(c_int64_t), value :: subdomain
        type(visitor), pointer :: own
        type(fnc_layout) :: layout
        call c_f_pointer(user, own)
        layout = layout_at(handle, subdomain)
        call enter_callback()
        call own%describe(layout)
        relay_describe = leave_callback()
    end function

    integer(c_int) function relay_visit(user, handle) bind(C, name='')
        type(c_ptr), value :: user, handle
        type(visitor), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        call own%visit(subdomain_at(handle))
        relay_visit = leave_callback()
    end function

    integer(c_int) function relay_contribute(user, handle, values) bind(C, name='')
        type(c_ptr), value :: user, handle
        real(c_double), intent(inout) :: values(*)
        type(visitor), pointer :: own
        call c_f_pointer(user, own)
        call enter_callback()
        call own%contribute(subdomain_at(handle), values(:own%values))
        relay_contribute = leave_callback()
    end function
end module
