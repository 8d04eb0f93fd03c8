/* What the drivers need of devices, with no OpenCL type in it. Without OpenCL, absent.c refuses
 * every variant, so the rest is never reached. */
#ifndef FNC_VARIANTS_H
#define FNC_VARIANTS_H

#include "codelets/evaluate.h"
#include "codelets/subdomain.h"
#include "codelets/walkers.h"

/* Each checks the variant and sets `devices` and the device function of the problem or model. The
 * variant may be NULL. What they set `variant` to is for the caller to free. */
int sweep_use_variant(evaluation_problem *problem, const fnc_sweep_options *options);
int population_use_variant(population_model *model, const fnc_population_options *options);

/* The library's own steps on a subdomain that is on a device. They fail through its unit. */
typedef struct subdomain_device_steps {
    int (*copy_solution)(fnc_subdomain *subdomain, const fnc_solution *from,
                         const fnc_solution *to);
    int (*copy_edges)(fnc_subdomain *subdomain, const fnc_solution *solution, int direction);
    int (*measure)(fnc_subdomain *subdomain, const fnc_solution *solution,
                   const fnc_solution *previous, bool owned);
    /* Whether a function has a variant, and running it. */
    bool (*has_variant)(const fnc_decomposition *decomposition, fnc_subdomain_fn *function);
    int (*run_variant)(fnc_subdomain_fn *function, void *user, fnc_subdomain *subdomain);
    int (*copy)(work_unit *unit, device_copy *copy, bool to_device);
} subdomain_device_steps;

#endif
