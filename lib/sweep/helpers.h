/* The program's side of isolated calls.
 *
 * A task hands its batch to a helper process, and ends only when the helper has done it. In
 * between it holds no worker, so StarPU's cap on workers does not limit the helpers. All of this
 * runs on the calling thread. */
#ifndef FNC_HELPERS_H
#define FNC_HELPERS_H

#include "lib/process/supervisor.h"
#include "lib/sweep/board.h"
#include "lib/sweep/queue.h"

typedef struct helper_link {
    helper_board *board;
    struct starpu_task *task; /* NULL while the helper is idle */
    int64_t overdue;          /* the input whose call was killed, or -1 */
    bool withdrawn;           /* the batch will begin no more calls */
    /* A death by SIGTERM waits until then, in case the same signal is on its way to the program. */
    double death_counts_at;
    helper_news death;
    fnc_slice inputs; /* of an open sweep, packed */
    size_t inputs_sent;
    /* The output that is being read: its header, and then its bytes. */
    size_t board_read, output_read;
    logged_output header;
    char *room;
} helper_link;

/* All zero is a sweep with no helpers. */
typedef struct helper_crew {
    supervisor supervisor;
    task_queue *queue;
    helper_board *boards;
    const fnc_sweep_options *options;
    helper_link *links;
    int count;
} helper_crew;

/* Makes the queue's batches go to a helper for each slot. Stop them whatever the result. */
int helpers_start(helper_crew *crew, task_queue *queue, const fnc_sweep_options *options);
void helpers_stop(helper_crew *crew);

/* Ends the tasks whose batches are done, and kills the calls that must not go on. */
void helpers_attend(helper_crew *crew);

/* Sleeps until the caller's bell rings or the helpers need attention, or for `seconds`. */
void helpers_wait(const helper_crew *crew, bell *caller, double seconds);

#endif
