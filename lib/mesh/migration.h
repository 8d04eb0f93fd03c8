/* Moving subdomains between ranks. */
#ifndef FNC_MIGRATION_H
#define FNC_MIGRATION_H

#include "lib/mesh/mesh.h"

/* Collective. Moves some if the ranks' times have stayed uneven. */
int decomposition_rebalance(fnc_decomposition *decomposition);

#endif
