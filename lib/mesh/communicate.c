/* fnc_communicate: the exchange of overlaps as a call of its own. */
#include "lib/mesh/overlap.h"
#include "lib/mesh/visit.h"

int fnc_communicate(void *user, fnc_solution *solution) {
    (void)user;
    TRY(solution_check(solution, __func__));
    fnc_decomposition *decomposition = solution->decomposition;
    TRY(decomposition_meet(decomposition, solution->serial, __func__, FNC_OK, 0, "solutions"));
    TRY(overlap_prepare(solution));
    int status = decomposition_run(decomposition, subdomain_visit_codelets,
                                   &(subdomain_job){.before = overlap_pack, .context = solution});
    /* The neighbours wait for this even if we have failed. */
    overlap_carry(solution);
    if (status == FNC_OK)
        status = decomposition_run(decomposition, subdomain_visit_codelets,
                                   &(subdomain_job){.before = overlap_unpack, .context = solution});
    return world_agree(&decomposition->runtime->world, status);
}
