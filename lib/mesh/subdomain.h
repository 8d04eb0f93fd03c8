/* Subdomains: how they come and go, and what a callback can ask of one. */
#ifndef FNC_SUBDOMAIN_H
#define FNC_SUBDOMAIN_H

#include "lib/mesh/mesh.h"

int subdomain_add(fnc_decomposition *decomposition, int64_t index);
void subdomain_remove(fnc_decomposition *decomposition, int64_t index);

/* Gives it a StarPU handle, or takes that away. */
void subdomain_set_registered(fnc_subdomain *subdomain, bool registered);

/* Makes room for the solution's fields. */
int subdomain_add_values(const fnc_subdomain *subdomain, fnc_solution *solution);

#endif
