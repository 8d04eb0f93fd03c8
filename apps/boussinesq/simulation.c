/* The time loop: the serial model's steps, each handed to the library to run on every subdomain. */
#include "apps/boussinesq/subdomains.h"

#include <stdlib.h>

enum { MOST_ITERATIONS = 2000 };

static int subdomain_solve(void *user, fnc_subdomain *subdomain) {
    const simulation *run = user;
    wave_box box;
    if (subdomain_as_box(run, subdomain, &box))
        return FNC_ERROR_MEMORY;
    if (fnc_subdomain_iteration(subdomain) == 0)
        run->kernel->begin(&box, run->equation);
    return run->kernel->solve(&box, run->equation) ? 0 : fnc_fail("the solver diverged");
}

/* A subdomain that meets the tolerance stays as it is, so the last iteration is cheap and usually
 * changes nothing. The test is absolute: a relative one would chase noise once the waves left. */
static int has_settled(void *user, fnc_solution *solution, fnc_solution *previous, double threshold,
                       int64_t *converged) {
    (void)user, (void)previous;
    *converged = fnc_solution_report(solution)->change <= threshold;
    return 0;
}

int simulation_solve(simulation *run, wave_equation equation) {
    bool is_continuity = equation == WAVE_CONTINUITY;
    fnc_solution *unknown = is_continuity ? run->eta : run->psi;
    double negligible = wave_allowed_residual(&run->model, equation) / 10;
    run->equation = equation;
    int status =
        fnc_additive_schwarz_iterations(subdomain_solve, NULL, NULL, MOST_ITERATIONS,
                                        negligible * negligible, unknown, has_settled, run, NULL);
    const fnc_schwarz_report *report = fnc_solution_report(unknown);
    *(is_continuity ? &run->state.continuity_iterations : &run->state.bernoulli_iterations) +=
        report->iterations;
    return status == FNC_OK && !report->converged ? FNC_ERROR_NUMERICAL : status;
}

typedef struct box_job {
    const simulation *run;
    void (*function)(const wave_box *box);
} box_job;

static int run_on_box(void *user, fnc_subdomain *subdomain) {
    const box_job *job = user;
    wave_box box;
    int status = subdomain_as_box(job->run, subdomain, &box);
    if (status == FNC_OK)
        job->function(&box);
    return status;
}

static int for_each_box(simulation *run, void (*function)(const wave_box *box)) {
    return fnc_for_each_subdomain(run->decomposition, run_on_box, &(box_job){run, function});
}

static int advance_surface(simulation *run) {
    int status = simulation_solve(run, WAVE_CONTINUITY);
    if (status == FNC_OK)
        status = for_each_box(run, run->kernel->conserve);
    return status ? status : fnc_communicate(NULL, run->eta);
}

static int advance_flow(simulation *run) {
    int status = simulation_solve(run, WAVE_BERNOULLI);
    return status ? status : for_each_box(run, run->kernel->accelerate);
}

int simulation_step(simulation *run) {
    run->state.steps++;
    int status = advance_surface(run);
    return simulation_watch(run, status ? status : advance_flow(run));
}

/* The flow runs half a step ahead of the surface. */
static int start(simulation *run) {
    double volumes[2] = {0};
    int status = for_each_box(run, wave_box_start);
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
        *run = (simulation){
            .runtime = runtime,
            .model = {problem, settings->tolerance, settings->height, settings->max_depth},
            .kernel = kernel_for(settings->kernel),
            .dt = settings->dt,
            .blow_up = -1};
        status = subdomains_create(run, settings);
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
