/* The time loop: the serial model's steps, each handed to the library to run on every subdomain. */
#include "apps/boussinesq/device.h"
#include "apps/boussinesq/subdomains.h"

#include <stdlib.h>

enum { MOST_ITERATIONS = 2000 };

static int subdomain_solve(void *user, fnc_subdomain *subdomain) {
    simulation *run = user;
    wave_box box;
    if (subdomain_as_box(run, subdomain, &box))
        return FNC_ERROR_MEMORY;
    int64_t iteration = fnc_subdomain_iteration(subdomain);
    if (iteration == 0)
        run->kernel->begin(&box, run->equation);
    return simulation_note_outcome(run, run->kernel->solve(&box, run->equation, iteration));
}

/* A subdomain that meets the tolerance stays as it is, so once none has changed, every cell meets
 * it. The library asks all the ranks. */
static int has_settled(void *user, fnc_solution *solution, fnc_solution *previous, double threshold,
                       int64_t *converged) {
    (void)solution, (void)previous, (void)threshold;
    simulation *run = user;
    *converged = !atomic_exchange(&run->changed, false);
    return 0;
}

int simulation_solve(simulation *run, wave_equation equation) {
    bool is_continuity = equation == WAVE_CONTINUITY;
    fnc_solution *unknown = is_continuity ? run->eta : run->psi;
    fnc_schwarz_options options = {.size = sizeof options, .no_norms = 1};
    run->equation = equation;
    int status = fnc_additive_schwarz_iterations(subdomain_solve, NULL, NULL, MOST_ITERATIONS, 0,
                                                 unknown, has_settled, run, &options);
    const fnc_schwarz_report *report = fnc_solution_report(unknown);
    *(is_continuity ? &run->state.continuity_iterations : &run->state.bernoulli_iterations) +=
        report->iterations;
    return status == FNC_OK && !report->converged ? FNC_ERROR_NUMERICAL : status;
}

static int run_on_box(simulation *run, fnc_subdomain *subdomain, void (*step)(const wave_box *)) {
    wave_box box;
    int status = subdomain_as_box(run, subdomain, &box);
    if (status == FNC_OK)
        step(&box);
    return status;
}

static int start_box(void *user, fnc_subdomain *subdomain) {
    return run_on_box(user, subdomain, wave_box_start);
}

static int conserve(void *user, fnc_subdomain *subdomain) {
    simulation *run = user;
    return run_on_box(run, subdomain, run->kernel->conserve);
}

static int finish_step(void *user, fnc_subdomain *subdomain) {
    simulation *run = user;
    wave_box box;
    if (subdomain_as_box(run, subdomain, &box))
        return FNC_ERROR_MEMORY;
    run->kernel->accelerate(&box);
    return simulation_note_alarm(run->kernel->record(&box));
}

static int advance_surface(simulation *run) {
    int status = simulation_solve(run, WAVE_CONTINUITY);
    if (status == FNC_OK)
        status = fnc_for_each_subdomain(run->decomposition, conserve, run);
    return status ? status : fnc_communicate(NULL, run->eta);
}

static int advance_flow(simulation *run) {
    int status = simulation_solve(run, WAVE_BERNOULLI);
    return status ? status : fnc_for_each_subdomain(run->decomposition, finish_step, run);
}

int simulation_step(simulation *run) {
    run->state.steps++;
    int status = advance_surface(run);
    return simulation_watch(run, status ? status : advance_flow(run));
}

/* The flow runs half a step ahead of the surface. */
static int start(simulation *run) {
    double volumes[2] = {0};
    int status = fnc_for_each_subdomain(run->decomposition, start_box, run);
    if (status == FNC_OK)
        status = simulation_volumes(run, volumes);
    if (status != FNC_OK)
        return status;
    run->state.initial_volume = volumes[0];
    run->state.initial_displacement = volumes[1];
    run->step_length = run->dt / 2;
    status = advance_flow(run);
    run->step_length = run->dt;
    return simulation_watch(run, status);
}

static const wave_kernel *kernel_for(simd_kernel kernel) {
#ifdef HAVE_AVX2
    if (kernel == SIMD_AVX2)
        return &wave_kernel_avx2;
#endif
    (void)kernel;
    return &wave_kernel_portable;
}

int simulation_create(fnc_runtime *runtime, const wave_problem *problem,
                      const simulation_settings *settings, simulation **result) {
    simulation *run = *result = calloc(1, sizeof *run);
    int status = fnc_agree(runtime, run ? FNC_OK : fnc_fail("no memory for the simulation"));
    if (run && status == FNC_OK) {
        *run = (simulation){.runtime = runtime,
                            .model = {problem, settings->tolerance, settings->height,
                                      settings->max_depth, settings->dt, settings->around,
                                      wave_maker_settle(problem)},
                            .kernel = kernel_for(settings->kernel),
                            .dt = settings->dt,
                            .blow_up = -1};
        status = subdomains_create(run, settings);
#ifdef HAVE_OPENCL
        if (status == FNC_OK)
            status = device_add_variants(run, subdomain_solve, conserve, finish_step);
#endif
        if (status == FNC_OK)
            status = start(run);
    }
    if (status != FNC_OK)
        simulation_destroy(result);
    return status;
}

void simulation_destroy(simulation **run) {
    if (*run && (*run)->decomposition)
        fnc_decomposition_destroy(&(*run)->decomposition);
    free(*run);
    *run = NULL;
}
