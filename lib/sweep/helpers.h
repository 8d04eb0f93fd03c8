/* Isolated calls: each worker hands its batches to a process of its own, and sleeps.
 *
 * A helper is the child of a keeper, a copy of the program as it was after initialize that does
 * nothing but wait. When a helper dies, its keeper says how and forks a fresh one. Outputs go to
 * shared memory as each call ends, so a crash costs that call alone. */
#ifndef FNC_HELPERS_H
#define FNC_HELPERS_H

#include "codelets/evaluate.h"

#include <signal.h>
#include <sys/types.h>

/* What a worker and its helper share, at the start of a memory file. The outputs follow. */
typedef struct helper_board {
    _Atomic int64_t requested, taken; /* numbers of batches */
    int64_t first, count;
    _Atomic int64_t call_start;   /* coarse_nanoseconds */
    _Atomic uint64_t logged_size; /* of the outputs of calls that have ended */
    _Atomic double fraction;
    atomic_bool stopping;
} helper_board;

/* Goes before each output, which is padded to a multiple of 8 bytes. */
typedef struct logged_output {
    uint64_t size;
    int64_t status;
} logged_output;

typedef enum helper_event {
    HELPER_DONE,
    HELPER_OUT_OF_MEMORY,
    HELPER_UNSAVED,
    HELPER_DIED
} helper_event;

typedef struct helper_message {
    int64_t batch;
    int32_t event;
    int32_t detail; /* the errno of a failed save, or the wait status of a death */
} helper_message;

/* The signals that a keeper obeys. */
#define KEEPER_QUIT SIGTERM
#define KEEPER_KILL_HELPER SIGUSR2

typedef struct helper {
    pid_t keeper; /* 0 if there is none */
    int socket, memory;
    helper_board *board;
} helper;

typedef struct sweep sweep;

/* Forks a keeper for each worker, and makes the sweep's batches go to them. */
int helpers_start(sweep *run);
void helpers_stop(sweep *run);

/* The life of a keeper, in the new process. */
_Noreturn void keeper_main(evaluation_problem *problem, helper link, pid_t program);

/* Empties the buffers of C's and Fortran's output, which a fork would repeat and _exit lose. */
void flush_output(void);

#endif
