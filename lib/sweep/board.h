/* The helper's side of isolated calls. Outputs go to shared memory as each call ends, so a crash
 * costs that call alone. Nothing here touches StarPU or MPI. */
#ifndef FNC_BOARD_H
#define FNC_BOARD_H

#include "codelets/evaluate.h"

enum { BOARD_BYTES = 1 << 18 };

/* How a batch stands. */
typedef struct board_state {
    int64_t first, count;
    size_t
        input_size; /* of an open sweep's packed inputs, which come first, a boardful at a time */
    /* The helper counts each call here before it begins. The program withdraws the rest of the
     * batch by setting it to `count`. */
    _Atomic int64_t claimed;
    _Atomic int64_t call_start; /* coarse_nanoseconds, or NOT_IN_A_CALL */
    _Atomic size_t used;        /* of the board's bytes */
    _Atomic double fraction;
    atomic_bool stopping;
    /* What cut the batch short, as in an evaluation_batch. */
    bool out_of_memory;
    int save_error;
} board_state;

#define NOT_IN_A_CALL INT64_MAX

/* What the program and a helper share. When its bytes are full, the helper pauses until the program
 * has emptied them. */
typedef struct helper_board {
    board_state state;
    char bytes[BOARD_BYTES];
} helper_board;

/* Goes before each output. */
typedef struct logged_output {
    uint64_t size;
    int64_t status;
} logged_output;

/* Once, as a helper starts. */
void board_take_over(const evaluation_problem *problem, helper_board *board, int slot);

/* Makes the calls that the board names. */
void board_evaluate(void);

#endif
