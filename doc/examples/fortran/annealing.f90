! Population annealing of an Ising ring. Cooling weights each replica by exp(-dbeta energy), so the
! log of the normalising constant is log Z less that at infinite temperature.
module ising_ring
    use, intrinsic :: iso_fortran_env, only: real64
    use funcentric
    implicit none
    integer, parameter :: spins = 32, replicas = 10000, steps = 50
    real(real64), parameter :: last_beta = 1.5_real64, cooling = last_beta/steps
contains
    real(real64) function energy(s)
        real(real64), intent(in) :: s(spins)
        energy = -dot_product(s, cshift(s, 1))
    end function

    subroutine initialize(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        call walkers%resize(walkers%share(replicas))
        call walkers%random%uniform(walkers%state)
        walkers%state = merge(1, -1, walkers%state < 0.5_real64)
    end subroutine

    ! A sweep of the heat bath at the old temperature, and then the weight for the new one.
    subroutine do_timestep(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        real(real64) :: luck(spins), chance_up(-2:2)
        integer :: replica, i
        chance_up = [(1/(1 + exp(-2*cooling*(walkers%step - 1)*i)), i=-2, 2)]
        do replica = 1, walkers%count
            call walkers%random%uniform(luck)
            associate (s => walkers%state(:, replica))
                do i = 1, spins
                    s(i) = merge(1, -1, luck(i) < chance_up(nint(s(modulo(i - 2, spins) + 1) + &
                                                                 s(modulo(i, spins) + 1))))
                end do
                walkers%log_weights(replica) = -cooling*energy(s)
            end associate
        end do
    end subroutine

    subroutine sample(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        integer :: i
        walkers%observables(1) = sum([(walkers%weights(i)*energy(walkers%state(:, i)), &
                                       i=1, walkers%count)])
    end subroutine

    subroutine finalize(history)
        type(fnc_history), intent(in) :: history
        print '(a, f0.4)', 'log Z: ', history%log_normalisers(steps) + spins*log(2.0_real64)
        print '(a, f0.4)', 'minus the mean energy: ', -history%observables(1, steps)
    end subroutine
end module

program annealing
    use ising_ring
    implicit none
    call fnc_launch()
    call fnc_start()
    call fnc_time_integration(initialize, do_timestep, finalize, steps, walker_size=spins, &
                              observables=1, reductions=[FNC_MEAN], weighted=.true., &
                              sample_weighted=sample, resample_below=0.9_real64)
    call fnc_stop()
end program
