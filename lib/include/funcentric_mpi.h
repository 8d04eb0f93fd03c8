/* For programs that use MPI themselves. */
#ifndef FUNCENTRIC_MPI_H
#define FUNCENTRIC_MPI_H

#include "funcentric.h"

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Collective over `communicator`. Like fnc_start, on just those ranks. The library talks on a
 * duplicate and leaves MPI_Finalize to the program, after fnc_stop. Callbacks may use MPI only
 * if it was initialised with MPI_THREAD_MULTIPLE. */
FNC_API int fnc_start_on_communicator(fnc_runtime **runtime, MPI_Comm communicator,
                                      const fnc_runtime_options *options);

#ifdef __cplusplus
}
#endif

#endif
