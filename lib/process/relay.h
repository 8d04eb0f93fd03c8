/* Passes standard input on to mpirun, and keeps it so that a restarted program reads it again. */
#ifndef FNC_RELAY_H
#define FNC_RELAY_H

#include "lib/base/slice.h"

#include <poll.h>
#include <sys/types.h>

typedef struct input_relay {
    bool ended;       /* standard input has no more */
    bool forgotten;   /* there was too much to keep */
    off_t file_start; /* where it is a file, which mpirun then reads itself; otherwise -1 */
    fnc_slice kept;
    size_t sent;
    int pipe; /* the writing end, or -1 */
} input_relay;

void relay_open(input_relay *relay, bool no_input);
void relay_close(input_relay *relay);

/* Starts from the first byte. Returns a descriptor for mpirun, which the caller closes, or -1. */
int relay_rewind(input_relay *relay);

/* What to wait for, and what to do once it has come. */
struct pollfd relay_awaits(input_relay *relay);
void relay_advance(input_relay *relay);

#endif
