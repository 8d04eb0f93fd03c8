! Diffusion Monte Carlo of one particle with H = -laplacian + r^2, whose lowest energy is 3.
module harmonic_walkers
    use, intrinsic :: iso_fortran_env, only: real64
    use funcentric
    implicit none
    integer, parameter :: population = 4000, warmup = 150
    real(real64), parameter :: timestep = 0.02_real64
    real(real64) :: trial_energy = 0
contains
    subroutine initialize(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        call walkers%resize(walkers%share(population))
        call walkers%random%uniform(walkers%state)
        walkers%state = 2*walkers%state - 1
    end subroutine

    ! Diffuses with variance 2 D tau, where D = 1, and weighs by the potential along the way.
    subroutine move(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        real(real64) :: kick(3, walkers%count), before(walkers%count)
        call walkers%random%normal(kick)
        before = sum(walkers%state**2, 1)
        walkers%state = walkers%state + sqrt(2*timestep)*kick
        walkers%markers = exp(-timestep*((before + sum(walkers%state**2, 1))/2 - trial_energy))
    end subroutine

    ! Walkers are spread like the wave function, so their mean potential is the energy.
    subroutine do_timestep(walkers)
        type(fnc_walkers), intent(inout) :: walkers
        call move(walkers)
        call walkers%branch()
        walkers%observables(1) = sum(walkers%state**2)
    end subroutine

    ! Steers the population back to its first size.
    subroutine observe(census)
        type(fnc_census), intent(inout) :: census
        trial_energy = census%observables(1)/census%new_size &
                       - log(real(census%new_size, real64)/population)
    end subroutine

    subroutine finalize(history)
        type(fnc_history), intent(in) :: history
        print '(a, f6.4)', 'energy ', &
            sum(history%observables(1, warmup + 1:))/sum(history%sizes(warmup + 1:))
    end subroutine
end module

program diffusion
    use harmonic_walkers
    call fnc_launch(FNC_LAUNCH_FOR_THREADS)
    call fnc_start()
    call fnc_time_integration(initialize, do_timestep, finalize, steps=1500, walker_size=3, &
                              observables=1, observe=observe, thread_safe=.true.)
    call fnc_stop()
end program
