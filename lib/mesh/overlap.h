/* The exchange of overlaps. Tasks copy each subdomain's edges to and from one buffer, whose parts
 * StarPU-MPI carries in one message for each neighbouring rank. */
#ifndef FNC_OVERLAP_H
#define FNC_OVERLAP_H

#include "lib/mesh/mesh.h"

/* Gives every list of this rank's subdomains its place in the buffer. */
int overlap_plan_make(fnc_decomposition *decomposition);

/* Collective. Makes the solution's buffer and handles, unless it has them. */
int overlap_prepare(fnc_solution *solution);
void overlap_release(fnc_solution *solution);

/* Steps of a job, whose context is the solution. */
void overlap_pack(void *solution, fnc_subdomain *subdomain);
void overlap_unpack(void *solution, fnc_subdomain *subdomain);

/* Between packing and unpacking, with the neighbouring ranks. */
void overlap_carry(fnc_solution *solution);

/* Collective. All of the above. */
int overlap_exchange(fnc_solution *solution);

#endif
