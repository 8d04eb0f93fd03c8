#include "lib/sweep/board.h"

#include "lib/base/clock.h"
#include "lib/process/keeper.h"

#include <stdlib.h>
#include <string.h>

/* A process is one helper at most. */
static const evaluation_problem *own_problem;
static helper_board *own_board;
static int own_slot;

void board_take_over(const evaluation_problem *problem, helper_board *board, int slot) {
    own_slot = slot;
    own_problem = problem;
    own_board = board;
}

static void log_bytes(const void *data, size_t size) {
    board_state *state = &own_board->state;
    for (size_t done = 0, part; done < size; done += part) {
        if (state->used == BOARD_BYTES)
            helper_pause();
        size_t used = state->used;
        part = size - done < BOARD_BYTES - used ? size - done : BOARD_BYTES - used;
        memcpy(own_board->bytes + used, (const char *)data + done, part);
        atomic_store_explicit(&state->used, used + part, memory_order_release);
    }
}

static bool begin_call(void) {
    board_state *state = &own_board->state;
    if (state->stopping || state->claimed++ >= state->count)
        return false;
    atomic_store_explicit(&state->call_start, coarse_nanoseconds(), memory_order_release);
    return true;
}

static bool log_output(evaluation_batch *batch) {
    record_entry entry = records_entry(&batch->outputs, batch->outputs.count - 1);
    atomic_store_explicit(&own_board->state.call_start, NOT_IN_A_CALL, memory_order_relaxed);
    log_bytes(&(logged_output){entry.size, entry.status}, sizeof(logged_output));
    log_bytes(batch->outputs.bytes + entry.offset, entry.size);
    return (entry.status == 0 || own_problem->keep_going) && !batch_is_spent(batch) && begin_call();
}

static int note_progress(evaluation_batch *batch, double fraction) {
    own_board->state.fraction = fraction;
    batch->problem->stopping = own_board->state.stopping;
    return batch->problem->stopping;
}

static bool take_inputs(input_table *table) {
    size_t size = own_board->state.input_size;
    char *packed = malloc(size + 1);
    for (size_t done = 0; packed && done < size; done += BOARD_BYTES) {
        if (done > 0)
            helper_pause();
        memcpy(packed + done, own_board->bytes,
               size - done < BOARD_BYTES ? size - done : BOARD_BYTES);
    }
    bool taken =
        packed && input_table_unpack(table, own_board->state.first, packed, size) == FNC_OK;
    free(packed);
    return taken;
}

void board_evaluate(void) {
    /* Every failure is logged like an output, and the program decides what it means. */
    evaluation_problem problem = *own_problem;
    problem.keep_going = problem.in_helper = true;
    problem.stopping = false;
    problem.call_ended = log_output;
    problem.note_progress = note_progress;
    evaluation_batch batch = {.problem = &problem,
                              .first = own_board->state.first,
                              .count = own_board->state.count,
                              .slot = own_slot};
    input_table inputs = EMPTY_INPUT_TABLE;
    if (problem.submitted) {
        problem.submitted = &inputs;
        batch.out_of_memory = !take_inputs(&inputs);
    }
    if (!batch.out_of_memory && begin_call())
        evaluate_batch(&batch);
    input_table_free(&inputs);
    records_free(&batch.outputs);
    own_board->state.out_of_memory = batch.out_of_memory;
    own_board->state.save_error = batch.save_error;
}
