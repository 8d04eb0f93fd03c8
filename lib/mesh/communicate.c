/* fnc_communicate: the exchange of overlaps as a call of its own. */
#include "lib/mesh/overlap.h"

int fnc_communicate(void *user, fnc_solution *solution) {
    (void)user;
    TRY(solution_check(solution, __func__));
    fnc_decomposition *decomposition = solution->decomposition;
    TRY(decomposition_meet(decomposition, solution->serial, __func__, FNC_OK, 0, "solutions"));
    return overlap_exchange(solution);
}
