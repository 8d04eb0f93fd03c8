#include "codelets/subdomain.h"

#include "lib/base/guard.h"

GUARDED_1(call_on_subdomain, fnc_subdomain *)

static int call(const subdomain_job *job, work_unit *unit, const char *name,
                fnc_subdomain_fn *function) {
    fnc_subdomain *subdomain = (fnc_subdomain *)unit;
    if (!function || unit->result != 0)
        return unit->result;
    return unit_called(unit, name,
                       unit->on_device ? job->run_variant(function, job->user, subdomain)
                                       : call_on_subdomain(function, job->user, subdomain));
}

int subdomain_take_turn(work_unit *unit, void *argument) {
    const subdomain_job *job = argument;
    if (job->before)
        job->before(job->context, (fnc_subdomain *)unit);
    call(job, unit, "set_bc", job->set_bc);
    if (call(job, unit, job->name, job->function) == 0 && job->after)
        job->after(job->context, (fnc_subdomain *)unit);
    return unit->result;
}

static void run(void *buffers[], void *argument) {
    work_group_run(argument, buffers, subdomain_take_turn);
}

static struct starpu_perfmodel solve_model = COST_MODEL, visit_model = COST_MODEL;

struct starpu_codelet subdomain_solve_codelets[] =
    CODELETS("solve subdomain", run, STARPU_VARIABLE_NBUFFERS, &solve_model);
struct starpu_codelet subdomain_visit_codelets[] =
    CODELETS("visit subdomain", run, STARPU_VARIABLE_NBUFFERS, &visit_model);
