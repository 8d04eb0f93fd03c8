! The module's conventions, errors and random bits. binding.py runs this.
program patterns
    use, intrinsic :: iso_c_binding, only: c_double, c_int, c_int64_t
    use checkpoint_checks
    use checks
    use population_checks
    use subdomain_checks
    use sweep_checks
    implicit none
    interface
        subroutine twin_own_stream(seed, bits, uniform, normal, below) bind(C)
            import
            integer(c_int64_t), value :: seed
            integer(c_int64_t), intent(out) :: bits, below
            real(c_double), intent(out) :: uniform(6), normal
        end subroutine
        integer(c_int) function twin_patterns(sweep_bits, population_sums) bind(C)
            import
            integer(c_int64_t), intent(inout) :: sweep_bits(5)
            real(c_double), intent(inout) :: population_sums(5)
        end function
    end interface
    integer(int64) :: c_bits(5) = 1
    real(real64) :: c_sums(5) = 1

    if (twin_patterns(c_bits, c_sums) /= 0) error stop 'the C twins failed'
    call fnc_broadcast(c_bits, stat, errmsg)
    call fnc_start(workers=2)
    call refused(FNC_ERROR_ARGUMENT, 'fnc_start', 'first')
    call check_runtime()
    call check_collectives()
    call check_own_stream()
    call check_sweeps(c_bits)
    call check_populations(c_sums)
    call check_grid()
    call check_mesh()
    call check_graph()
    call check_resumed_sweep()
    call check_resumed_population()
    call check_resumed_loop()
    if (fnc_rank() == 0) print '(a, i0)', '1..', checks_made
    call fnc_stop()
contains
    subroutine check_runtime()
        character(4) :: words(3)
        integer :: first, last
        call fnc_start(stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'twice', 'fnc_stop')
        call ok(fnc_total_workers() == 2*fnc_ranks(), 'workers are as asked for')
        call ok(verify(fnc_version(), '0123456789') == 2, 'the version is a string')
        words = merge('root', 'leaf', fnc_rank() == 0)
        call fnc_broadcast(words)
        call ok(all(words == 'root'), 'strings are broadcast')
        call fnc_agree(fnc_rank() < fnc_ranks() - 1, 'no input 1 here', stat, errmsg)
        call refused(FNC_ERROR_CALLBACK, 'no input 1', 'here')
        call fnc_simple_partitioning(10, 3, 2, first, last)
        call ok(first == 5 .and. last == 7, 'parts and items count from 1')
    end subroutine

    subroutine check_collectives()
        use, intrinsic :: iso_fortran_env, only: int8
        integer(int8), allocatable :: bytes(:)
        integer(int64), allocatable :: sizes(:)
        real(real64) :: total
        integer :: last, extremes(2), i, k
        last = fnc_rank()
        call fnc_broadcast_from(fnc_ranks() - 1, last)
        call ok(last == fnc_ranks() - 1, 'any rank can broadcast')
        call fnc_all_reduce(FNC_SUM, [1d100, 1d0, -1d100], total)
        call ok(same(total, real(fnc_ranks(), real64)), 'a sum is exact')
        call fnc_all_reduce(FNC_MAX, [fnc_rank(), -fnc_rank() - 3], extremes)
        call ok(all(extremes == [last, -3]), 'maxima are taken element by element')
        call fnc_all_reduce(FNC_SUM, [huge(i), 1], i, stat, errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'sum', '32 bits')
        call fnc_all_reduce(FNC_SUM, [1, 2, 3], extremes, stat, errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'whole', 'rows')
        call fnc_all_gather_bytes([(fnc_rank(), i=0, fnc_rank())], bytes, sizes)
        call ok(all(transfer(bytes, [0]) == [((k, i=0, k), k=0, last)]) .and. &
                sizes(last) == 4*(last + 1), 'all ranks gather parts of unlike sizes')
        call fnc_gather_bytes(last, fnc_rank(), bytes)
        call ok(size(bytes) == merge(4*fnc_ranks(), 0, fnc_rank() == last), 'or only the root does')
    end subroutine

    subroutine check_own_stream()
        integer(int64), parameter :: seed = -2_int64**40
        type(fnc_random) :: random
        integer(int64) :: bits, twin_bits, twin_below
        real(real64) :: uniform(4, 3), normal, twin_uniform(6), twin_normal
        integer :: picked
        call twin_own_stream(seed, twin_bits, twin_uniform, twin_normal, twin_below)
        call random%init(seed, 2, 3)
        call random%bits(bits)
        call random%uniform(uniform(::2, :))
        call random%normal(normal)
        call random%pick(1000, picked)
        call ok(bits == twin_bits .and. all(same(pack(uniform(::2, :), .true.), twin_uniform)) &
                .and. same(normal, twin_normal) .and. picked == twin_below + 1, &
                'a stream has the same bits as in C')
    end subroutine
end program
