#include "codelets/subdomain.h"

static int take_turn(work_unit *unit, void *argument) {
    const subdomain_job *job = argument;
    fnc_subdomain *subdomain = (fnc_subdomain *)unit;
    if (job->before)
        job->before(job->context, subdomain);
    if (job->set_bc && unit_called(unit, "set_bc", job->set_bc(job->user, subdomain)))
        return unit->result;
    if (job->function && unit_called(unit, job->name, job->function(job->user, subdomain)))
        return unit->result;
    if (job->after)
        job->after(job->context, subdomain);
    return unit->result;
}

static void run_on_cpu(void *buffers[], void *argument) {
    (void)buffers;
    work_group_run(argument, take_turn);
}

static struct starpu_perfmodel solve_model = COST_MODEL, visit_model = COST_MODEL;

struct starpu_codelet subdomain_solve_codelet = {.name = "solve subdomain",
                                                 .cpu_funcs = {run_on_cpu},
                                                 .nbuffers = STARPU_VARIABLE_NBUFFERS,
                                                 .model = &solve_model};

struct starpu_codelet subdomain_visit_codelet = {.name = "visit subdomain",
                                                 .cpu_funcs = {run_on_cpu},
                                                 .nbuffers = STARPU_VARIABLE_NBUFFERS,
                                                 .model = &visit_model};
