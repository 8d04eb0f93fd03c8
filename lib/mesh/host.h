/* The library's own steps on a subdomain in the host's memory. */
#ifndef FNC_HOST_H
#define FNC_HOST_H

#include "lib/mesh/mesh.h"

extern const subdomain_methods host_methods;

#endif
