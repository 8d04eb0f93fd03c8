! funcentric for Fortran: all that a program needs. doc/fortran.md is the manual.
module funcentric
    use funcentric_support, only: fnc_fail, FNC_OK, FNC_ERROR_CALLBACK, FNC_ERROR_ARGUMENT, &
        FNC_ERROR_MEMORY, FNC_ERROR_SYSTEM, FNC_ERROR_NUMERICAL, FNC_ERROR_CRASHED, &
        FNC_ERROR_TIMEOUT, FNC_ERROR_CHECKPOINT, FNC_STOPPED
    use funcentric_runtime, only: fnc_start, fnc_stop, fnc_agree, fnc_broadcast, fnc_rank, &
        fnc_ranks, fnc_total_workers, fnc_version, fnc_launch_advice, fnc_seconds, &
        fnc_simple_partitioning, fnc_progress_fn, fnc_show_progress, fnc_launch, &
        fnc_total_helpers, fnc_total_cores, fnc_used_cores, fnc_warning, FNC_LAUNCH_PER_CORE, &
        FNC_LAUNCH_FOR_THREADS, FNC_LAUNCH_PER_HOST
    use funcentric_collectives
    use funcentric_random, only: fnc_random
    use funcentric_checkpoint, only: fnc_checkpoint, fnc_request_stop, fnc_withdraw_stop, &
        fnc_stop_on_signals
    use funcentric_sweep, only: fnc_solve_problem, fnc_inputs, fnc_call, fnc_outputs, &
        fnc_initialize_fn, fnc_func_fn, fnc_finalize_fn
    use funcentric_open_sweep
    use funcentric_population
    use funcentric_subdomain, only: fnc_subdomain, fnc_solution, fnc_layout
    use funcentric_decomposition
    use funcentric_schwarz
    use funcentric_time_loop
    implicit none
end module
