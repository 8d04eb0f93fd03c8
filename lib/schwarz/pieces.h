/* The library's own coarse basis is constant on pieces of a subdomain. A subdomain that is much
 * wider than its overlap needs several. */
#ifndef FNC_PIECES_H
#define FNC_PIECES_H

#include "lib/mesh/mesh.h"

int64_t pieces_count(const fnc_subdomain *subdomain);

/* The piece of an owned point. */
int64_t piece_of(const fnc_subdomain *subdomain, int64_t point);

#endif
