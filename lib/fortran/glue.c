/* What the Fortran binding cannot say in Fortran. */
#include <funcentric_mpi.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>
#include <unistd.h>

/* The Fortran standard fixes the first members of a descriptor, so no compiler's header is needed.
 */
typedef struct descriptor {
    void *base_address;
    size_t element_size;
} descriptor;

size_t fnc_fortran_element_size(const descriptor *data) {
    return data->element_size;
}

int fnc_fortran_start_on(fnc_runtime **runtime, int communicator,
                         const fnc_runtime_options *options) {
    int initialized = 0;
    MPI_Initialized(&initialized);
    if (initialized)
        return fnc_start_on_communicator(runtime, MPI_Comm_f2c(communicator), options);
    fnc_fail("a communicator needs MPI_Init first");
    return FNC_ERROR_ARGUMENT;
}

/* Fortran callbacks are subroutines, so the first failure in one waits here until it returns. */
static _Thread_local struct {
    int depth;
    bool failed;
    char reason[1024];
} callback;

void fnc_fortran_enter(void) {
    callback.depth++;
}

int fnc_fortran_leave(void) {
    callback.depth--;
    if (!callback.failed)
        return FNC_OK;
    callback.failed = false;
    return fnc_fail("%s", callback.reason);
}

/* Returns false outside a callback. */
bool fnc_fortran_fail_callback(const char *reason) {
    if (callback.depth > 0 && !callback.failed) {
        snprintf(callback.reason, sizeof callback.reason, "%s", reason);
        callback.failed = true;
    }
    return callback.depth > 0;
}

void fnc_fortran_set_message(const char *reason) {
    fnc_fail("%s", reason);
}

/* gfortran's FLUSH, which takes NULL for every unit. */
extern void flush_gfortran(const int32_t *unit) __asm__("_gfortran_flush_i4") __attribute__((weak));

void fnc_fortran_flush(void) {
    if (flush_gfortran)
        flush_gfortran(NULL);
}

static volatile sig_atomic_t exit_status;

static void give_up_flushing(int number) {
    (void)number;
    _exit(exit_status);
}

/* After an I/O error Fortran still holds that unit's lock, and the flush would wait for ever. */
static void flush_before_exit(int status, void *unused) {
    (void)unused;
    const struct itimerval patience = {.it_value.tv_usec = 200000};
    exit_status = status;
    fflush(NULL);
    signal(SIGALRM, give_up_flushing);
    setitimer(ITIMER_REAL, &patience, NULL);
    fnc_fortran_flush();
}

/* For a helper process: saves what a call has written before its STOP or run-time error. */
void fnc_fortran_flush_at_exit(void) {
    static bool registered;
    if (!registered)
        registered = on_exit(flush_before_exit, NULL) == 0;
}

/* The `move` of walkers that do_timestep has already moved. */
int fnc_fortran_stay(void *user, void *walkers, fnc_step *step) {
    (void)user;
    (void)walkers;
    (void)step;
    return FNC_OK;
}

/* A pure Fortran function cannot take these sizes through an argument. */
size_t fnc_fortran_input_bytes(const fnc_call *call) {
    size_t size;
    return fnc_call_input(call, &size) ? size : 0;
}

size_t fnc_fortran_output_bytes(const fnc_outputs *outputs, int64_t index) {
    size_t size;
    return fnc_outputs_get(outputs, index, &size) ? size : 0;
}
