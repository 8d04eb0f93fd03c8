/* How much an iteration changed the solution. */
#ifndef FNC_CHANGE_H
#define FNC_CHANGE_H

#include "lib/mesh/mesh.h"

/* These two start and finish the subdomain's squared norms. Owned points are final as soon as it
 * is solved, while it is still in the cache; the others are after the exchange. */
void change_measure_owned(const fnc_solution *solution, const fnc_solution *previous,
                          fnc_subdomain *subdomain);
void change_measure_received(const fnc_solution *solution, const fnc_solution *previous,
                             fnc_subdomain *subdomain);

/* Collective. Shares any rank's error, and otherwise fills in the solution's report. */
int change_report(fnc_solution *solution, int status);

/* The error for a subdomain that has a NaN or an infinity. */
int change_not_finite(const fnc_solution *solution, int64_t index);

#endif
