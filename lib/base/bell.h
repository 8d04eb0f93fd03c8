/* Wakes one sleeping thread. A ring is remembered until that thread next waits. */
#ifndef FNC_BELL_H
#define FNC_BELL_H

#include <stdatomic.h>

typedef struct bell {
    int descriptor;
    atomic_bool rung;
} bell;

/* Close it whatever the result. */
int bell_open(bell *signal);
void bell_close(bell *signal);

/* Safe on any thread. */
void bell_ring(bell *signal);

/* Returns after a ring, after this long, or when `other` can be read. It may be -1. */
void bell_wait(bell *signal, double seconds, int other);

#endif
