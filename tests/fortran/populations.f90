module population_checks
    use checks
    implicit none
    private
    public :: check_populations

    type(fnc_history) :: kept
    real(real64) :: visited = 0
contains
    subroutine check_populations(c_sums)
        real(real64), intent(in) :: c_sums(:)
        real(real64), parameter :: none(1, 1) = 0
        integer :: step
        ! Only rank 0 is given a history.
        allocate (kept%sizes(0), kept%observables(0, 0))
        call fnc_time_integration(fill, branch_at_random, keep_history, 5, walker_size=1, &
                                  observables=1, seed=7_int64, blocks=4, thread_safe=.true.)
        call ok_on_root(all(same(sums(5), c_sums)), &
                        'a population has the same bits as in C')

        call fnc_time_integration(fill, double, keep_history, 10, walker_size=2, observables=2, &
                                  blocks=4, observe=stop_at_third)
        call ok_on_root(kept%steps == 3, 'observe stops the run')
        call ok_on_root(all(kept%sizes == [(40*2**step, step=1, kept%steps)]), &
                        'markers take effect without a call of branch')
        call ok_on_root(all(nint(sums(6)) == [4, 10, 8, 10, 12, 10]), &
                        'steps and blocks count from 1')

        call fnc_time_integration(fill, favour_last_block, keep_history, 2, walker_size=1, blocks=4, &
                                  weighted=.true., keep_walkers=.true., visit=add_weights)
        if (fnc_rank() > 0) &
            kept = fnc_history(0, [0], none, [0d0, 0d0], [0d0], none, [0d0])
        call ok_on_root(all(nint(kept%effective_sizes) == [10, 40]) .and. &
                        all(abs(kept%log_normalisers - log(0.25_real64)) < 1d-12), &
                        'weights are normalised, and resampled')
        call ok_on_root(all(shape(kept%walkers) == [1, 40]) .and. &
                        abs(sum(kept%walkers(1, :)*kept%weights) - visited) < 1d-12 .and. &
                        visited > 0, 'the final walkers are kept and visited')

        call fnc_time_integration(fill, spoil, steps=5, walker_size=1, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_NUMERICAL, 'step 2: the marker of walker 7 is neg', '(block 3 on')
        call fnc_time_integration(fill, double, steps=5, walker_size=1, observables=2, blocks=4, &
                                  max_walkers=100, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_NUMERICAL, 'step 2:', 'cap of 100 walkers')
        call fnc_time_integration(fill, double, steps=5, walker_size=0, stat=stat, errmsg=errmsg)
        call refused(FNC_ERROR_ARGUMENT, 'walker_size', 'at least 1')
        call fnc_time_integration(branch_at_once, spoil, steps=5, walker_size=1, stat=stat, &
                                  errmsg=errmsg)
        call refused(FNC_ERROR_CALLBACK, 'initialize failed for block', 'only in do_timestep')
    end subroutine

    function sums(count)
        integer, intent(in) :: count
        real(real64) :: sums(count)
        sums = reshape(kept%observables, [count], pad=[0.0_real64])
    end function

    subroutine favour_last_block(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        if (walkers%step == 1 .and. walkers%block < 4) walkers%log_weights = -1000
    end subroutine

    subroutine add_weights(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        visited = visited + sum(walkers%state(1, :)*walkers%weights)
    end subroutine

    subroutine fill(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        call walkers%resize(walkers%share(10*walkers%blocks))
        call walkers%random%uniform(walkers%state)
    end subroutine

    subroutine branch_at_random(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        integer :: i
        call walkers%random%uniform(walkers%markers)
        walkers%markers = 2*walkers%markers
        call walkers%branch()
        call walkers%random%uniform(walkers%observables)
        do i = 1, walkers%count
            walkers%observables(1) = walkers%observables(1) + walkers%state(1, i)
        end do
    end subroutine

    subroutine double(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        walkers%markers = 2
        walkers%observables = [walkers%step, walkers%block]
    end subroutine

    subroutine spoil(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        if (walkers%step == 2 .and. walkers%block == 3) walkers%markers(7) = -1
    end subroutine

    subroutine branch_at_once(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        call walkers%branch()
    end subroutine

    subroutine stop_at_third(census)
        type(fnc_census), intent(inout) :: census
        if (census%new_size /= 2*census%old_size) call fnc_fail('wrong sizes')
        if (nint(census%observables(1)) /= 4*census%step) call fnc_fail('wrong sums')
        census%stop = census%step == 3
    end subroutine

    subroutine keep_history(history)
        type(fnc_history), intent(in) :: history
        kept = history
    end subroutine
end module
