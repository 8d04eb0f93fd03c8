/* The time step on OpenCL devices. */
#ifndef BOUSSINESQ_DEVICE_H
#define BOUSSINESQ_DEVICE_H

#include "apps/boussinesq/subdomains.h"

/* Collective. If any rank has a device, builds the kernels and gives these functions variants. */
int device_add_variants(simulation *run, fnc_subdomain_fn *subdomain_solve,
                        fnc_subdomain_fn *conserve, fnc_subdomain_fn *finish_step);

#endif
