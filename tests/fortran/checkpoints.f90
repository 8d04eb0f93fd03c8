module checkpoint_checks
    use checks
    implicit none
    private
    public :: check_resumed_sweep, check_resumed_population, check_resumed_loop

    integer :: run = 0, made_in(3) = 0
    real(real64), target :: drift = 0
    real(real64) :: total = 0
    type(fnc_solution) :: solution
contains
    subroutine sweep(checkpoint)
        type(fnc_checkpoint), intent(in) :: checkpoint
        run = run + 1
        call fnc_solve_problem(list_three, note_run, keep_runs, checkpoint=checkpoint, stat=stat, &
                               errmsg=errmsg)
    end subroutine

    subroutine check_resumed_sweep()
        character(20), parameter :: padded = 'sweep'
        logical :: requested
        call fnc_request_stop()
        call fnc_withdraw_stop(requested)
        call sweep(fnc_checkpoint(padded, problem='a=1'))
        call ok(requested .and. stat == FNC_OK, 'a request to stop can be withdrawn')
        call sweep(fnc_checkpoint('sweep', problem='a=1'))
        call ok_on_root(stat == FNC_OK .and. all(made_in == 1), 'saved calls are not made again')
        call sweep(fnc_checkpoint('sweep', problem='a=1', extent=2))
        call ok_on_root(stat == FNC_OK .and. all(made_in == 13), 'a call goes on from its state')
        call sweep(fnc_checkpoint('sweep', problem='a=2'))
        call ok(stat == FNC_ERROR_CHECKPOINT, 'another problem is refused')
        call sweep(fnc_checkpoint('sweep', problem='a=2', restart=.true.))
        call ok_on_root(stat == FNC_OK .and. all(made_in == 5), 'restart starts again')
    end subroutine

    subroutine list_three(inputs)
        type(fnc_inputs), intent(inout) :: inputs
        call inputs%set_count(3)
    end subroutine

    ! Gives a digit for each run that has worked on the call.
    subroutine note_run(task)
        type(fnc_call), intent(inout) :: task
        integer :: runs
        runs = 0
        call task%load(runs)
        runs = 10*runs + run
        call task%save(runs)
        call task%set_output(runs)
    end subroutine

    subroutine keep_runs(outputs)
        type(fnc_outputs), intent(in) :: outputs
        integer :: i
        do i = 1, 3
            call outputs%get(i, made_in(i))
        end do
    end subroutine

    subroutine integrate(checkpoint)
        type(fnc_checkpoint), intent(in), optional :: checkpoint
        drift = 0
        total = 0
        call fnc_time_integration(fill, wander, keep_total, 20, walker_size=1, observables=1, &
                                  observe=steer, blocks=4, checkpoint=checkpoint, state=drift, &
                                  stat=stat, errmsg=errmsg)
    end subroutine

    subroutine check_resumed_population()
        real(real64) :: unbroken
        run = 1
        call integrate()
        unbroken = total
        run = 2
        call integrate(fnc_checkpoint('population'))
        call ok(stat == FNC_STOPPED, 'a population stops on request')
        run = 3
        call integrate(fnc_checkpoint('population'))
        call ok_on_root(stat == FNC_OK .and. same(total, unbroken) .and. total > 0, &
                        'it resumes, with its state, to the same bits')
    end subroutine

    subroutine fill(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        if (run == 3) call fnc_fail('a resumed run starts again')
        call walkers%resize(5)
    end subroutine

    subroutine wander(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        real(real64) :: kick
        call walkers%random%uniform(kick)
        walkers%state = walkers%state + drift + kick
        walkers%observables = sum(walkers%state)
    end subroutine

    subroutine steer(census)
        type(fnc_census), intent(inout) :: census
        drift = drift + 1
        if (run == 2 .and. census%step == 5) call fnc_request_stop()
    end subroutine

    subroutine keep_total(history)
        type(fnc_history), intent(in) :: history
        total = sum(history%observables)
    end subroutine

    subroutine check_resumed_loop()
        type(fnc_decomposition) :: grid
        type(fnc_time_loop) :: loop
        real(real64) :: whole(20)
        integer :: step, done
        do run = 1, 2
            call fnc_decompose_grid(grid, [20], parts=[2])
            call fnc_solution_create(solution, grid)
            call fnc_time_loop_open(loop, [solution], done, fnc_checkpoint('loop'))
            do step = done + 1, 10
                call fnc_for_each_subdomain(grid, add_one)
                if (step == 4) call fnc_request_stop()
                call fnc_time_loop_step(loop, stat)
                if (stat /= FNC_OK) exit
            end do
            call fnc_time_loop_close(loop)
            if (run == 1) call ok(stat == FNC_STOPPED .and. done == 0, 'a time loop stops')
            whole = 0
            call fnc_gather(solution, whole)
            call fnc_decomposition_destroy(grid)
        end do
        call ok_on_root(done >= 4 .and. done < 10 .and. all(nint(whole) == 10), 'and resumes')
    end subroutine

    subroutine add_one(subdomain)
        type(fnc_subdomain), intent(in) :: subdomain
        real(real64), pointer :: u(:)
        call subdomain%field(solution, u)
        u = u + 1
    end subroutine
end module
