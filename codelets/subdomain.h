/* The codelets that solve on a subdomain, or run any other function on it. */
#ifndef FNC_SUBDOMAIN_CODELET_H
#define FNC_SUBDOMAIN_CODELET_H

#include "codelets/group.h"

#include <funcentric.h>

/* An fnc_subdomain starts with its work_unit. Any function here may be NULL. */
typedef struct subdomain_job {
    fnc_subdomain_fn *set_bc, *function;
    const char *name; /* of `function` */
    void *user;
    /* The library's own work, done while the subdomain is in the cache. */
    void (*before)(void *context, fnc_subdomain *subdomain);
    void (*after)(void *context, fnc_subdomain *subdomain);
    void *context;
    bool needs_host; /* `before` or `after` cannot work on a device */
    int (*run_variant)(fnc_subdomain_fn *function, void *user, fnc_subdomain *subdomain);
} subdomain_job;

int subdomain_take_turn(work_unit *unit, void *argument);

/* Their argument is a work_group of subdomains, whose job is a subdomain_job. */
extern struct starpu_codelet subdomain_solve_codelets[WORKER_KINDS];
extern struct starpu_codelet subdomain_visit_codelets[WORKER_KINDS];

#endif
