/* Sharing values among the ranks. Every function here is collective, and works on one rank too. */
#ifndef FUNCENTRIC_COLLECTIVES_H
#define FUNCENTRIC_COLLECTIVES_H

#include "runtime.h"

#ifdef __cplusplus
extern "C" {
#endif

/* FNC_MEAN is only for a population's observables. */
typedef enum fnc_reduction { FNC_SUM = 0, FNC_MAX = 1, FNC_MIN = 2, FNC_MEAN = 3 } fnc_reduction;

/* Returns 0 if `status` is 0 on all ranks. Otherwise all ranks get the status and the
 * fnc_error_message() of the lowest rank that failed. */
FNC_API int fnc_agree(fnc_runtime *runtime, int status);

/* These copy `size` bytes to all ranks, from rank 0 or from `root`. */
FNC_API int fnc_broadcast(fnc_runtime *runtime, void *data, size_t size);
FNC_API int fnc_broadcast_from(fnc_runtime *runtime, int64_t root, void *data, size_t size);

/* Each rank gives any number of rows of `columns` values, and all get one result for each column.
 * A sum is exact until it is rounded once, so it does not depend on which rank has which row. A NaN
 * gives a NaN. `results` may be `values`. */
FNC_API int fnc_all_reduce(fnc_runtime *runtime, fnc_reduction operation, const double *values,
                           int64_t rows, int64_t columns, double *results);

/* The same for integers. A sum that does not fit gives FNC_ERROR_NUMERICAL. */
FNC_API int fnc_all_reduce_integers(fnc_runtime *runtime, fnc_reduction operation,
                                    const int64_t *values, int64_t rows, int64_t columns,
                                    int64_t *results);

/* Joins the ranks' bytes, of any sizes, in the order of the ranks. On `root`, *all is then for the
 * caller to free(), and elsewhere it is NULL. `sizes` is NULL, or gets one size for each rank. */
FNC_API int fnc_gather_bytes(fnc_runtime *runtime, int64_t root, const void *data, size_t size,
                             void **all, size_t *sizes);

/* The same, but every rank gets the bytes. */
FNC_API int fnc_all_gather_bytes(fnc_runtime *runtime, const void *data, size_t size, void **all,
                                 size_t *sizes);

#ifdef __cplusplus
}
#endif

#endif
