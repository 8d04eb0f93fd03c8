/* Additive Schwarz iterations: solve on every subdomain, exchange the overlaps, repeat. */
#ifndef FUNCENTRIC_SCHWARZ_H
#define FUNCENTRIC_SCHWARZ_H

#include "decomposition.h"

#ifdef __cplusplus
extern "C" {
#endif

/* These two run on every rank's calling thread, and may make collective calls. */
typedef int fnc_communicate_fn(void *user, fnc_solution *solution);
typedef int fnc_convergence_test_fn(void *user, fnc_solution *solution, fnc_solution *previous,
                                    double threshold, int64_t *converged);

typedef struct fnc_schwarz_options {
    size_t size;
    /* Anderson acceleration over this many past iterations; 0 is none, 20 is a good start. Each
     * costs two more copies of the solution. A solve must then depend on the solution alone. */
    int64_t acceleration;
    /* Counts iterations out of max_iter. It gets `progress_user`, not the problem's `user`. */
    fnc_progress_fn *progress;
    void *progress_user;
    /* For a convergence_test that needs neither `previous`, which is then NULL, nor the report's
     * norms, which are 0. It saves a copy and a pass in each iteration, but no NaN is noticed. */
    int64_t no_norms;
    /* Nonzero: adds a coarse level, so that more subdomains need no more iterations. It is found by
     * trying the solves, and kept with the solution. The acceleration is then 20 unless given. */
    int64_t coarse;
    /* Your own coarse basis: one or more vectors, each with the solution's fields, one after
     * another. Every subdomain gets its own part of each. It implies `coarse`. */
    const fnc_solution *coarse_basis;
    /* Nonzero: the problem has changed, so forget the coarse level and what earlier calls showed
     * about the error. */
    int64_t renew;
    /* fnc_error_convergence_test trusts its estimate only once the relative change is below this,
     * since a slow error can hide behind a larger one. The default, 1e-9, suits coefficients that
     * jump by up to 1e6. */
    double trusted_change;
    /* For fnc_residual_convergence_test. Over the subdomain's owned points, it adds the squares of
     * your residual to values[0], and those of its scale, such as the source, to values[1]. */
    fnc_reduce_fn *residual;
} fnc_schwarz_options;

/* The latest iteration on a solution, the same on every rank. Only the library makes one. Norms
 * are squared, and run over all the fields and points of a subdomain, its overlap included. */
typedef struct fnc_schwarz_report {
    int64_t iterations;
    int64_t converged;
    double largest_relative_change; /* of |u - previous|^2 / |u|^2 on any subdomain */
    double change, norm;            /* |u - previous|^2 and |u|^2, summed over the subdomains */
    double estimated_error;         /* of |u - exact| / |u|, not squared; INFINITY until known */
    double residual;                /* what fnc_residual_convergence_test last found */
    int64_t setup_rounds;           /* of solves that the coarse level took in this call */
} fnc_schwarz_report;

/* Collective. Repeats set_bc and subdomain_solve on every subdomain, then communicate, until
 * convergence_test holds on all ranks or max_iter is reached; fnc_solution_report says which.
 * The solution's overlaps must agree at the start. A NULL set_bc is skipped, and a NULL
 * communicate or convergence_test means fnc_communicate or fnc_simple_convergence_test. A NaN or
 * an infinity in the solution gives FNC_ERROR_NUMERICAL. */
FNC_API int fnc_additive_schwarz_iterations(fnc_subdomain_fn *subdomain_solve,
                                            fnc_communicate_fn *communicate,
                                            fnc_subdomain_fn *set_bc, int64_t max_iter,
                                            double threshold, fnc_solution *solution,
                                            fnc_convergence_test_fn *convergence_test, void *user,
                                            const fnc_schwarz_options *options);

/* The rest is local. */

/* Valid as long as the solution. A convergence test may read it. */
FNC_API const fnc_schwarz_report *fnc_solution_report(const fnc_solution *solution);

/* Holds when largest_relative_change is below the threshold, or nothing changed. The norms are
 * squared, so a threshold of 1e-3 allows a change of 3 %. */
FNC_API int fnc_simple_convergence_test(void *user, fnc_solution *solution, fnc_solution *previous,
                                        double threshold, int64_t *converged);

/* The same for change / norm. It suits a solution that is nearly zero on some subdomains. */
FNC_API int fnc_global_convergence_test(void *user, fnc_solution *solution, fnc_solution *previous,
                                        double threshold, int64_t *converged);

/* Holds when estimated_error is below the threshold, and the estimate can be trusted. */
FNC_API int fnc_error_convergence_test(void *user, fnc_solution *solution, fnc_solution *previous,
                                       double threshold, int64_t *converged);

/* Collective. Holds when the norm of the `residual` option, over that of its scale if that is not
 * zero, is below the threshold. The norms are not squared. */
FNC_API int fnc_residual_convergence_test(void *user, fnc_solution *solution,
                                          fnc_solution *previous, double threshold,
                                          int64_t *converged);

/* For subdomain_solve and set_bc: which iteration of the call this is, from 0. */
FNC_API int64_t fnc_subdomain_iteration(const fnc_subdomain *subdomain);

#ifdef __cplusplus
}
#endif

#endif
