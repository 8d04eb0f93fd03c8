/* Every collective call starts with a meeting: one message, in which the ranks learn whether all
 * are making the same call with the same arguments. Ranks in different calls would otherwise wait
 * for each other for ever. */
#ifndef FNC_MEETING_H
#define FNC_MEETING_H

#include "lib/base/error.h"
#include "lib/comm/world.h"

/* A rank at one of the endings waits until all are there, and meanwhile turns back any rank that
 * comes for something lower in this list. */
typedef enum meeting_kind {
    MEETING_CALL = 1,
    MEETING_LOOP_END = 2,
    MEETING_CALLBACK_END = 4,
    MEETING_STOP = 8
} meeting_kind;

typedef struct meetings {
    const world *ranks;
    bool turned_back;
    /* Once ranks have made different calls, later ones might pair up wrongly. So all fail. */
    saved_error out_of_step;
} meetings;

/* Returns any rank's `status`, or refuses ranks whose digests differ as having "different
 * `what`". */
int meeting_attend(meetings *room, const char *function, int status, uint64_t digest,
                   const char *what);

/* Waits for all ranks to reach this ending. Returns any rank's `status`, and prefers that of a rank
 * that came by itself to that of one that was turned back. */
int meeting_end(meetings *room, meeting_kind kind, const char *function, int status);

#endif
