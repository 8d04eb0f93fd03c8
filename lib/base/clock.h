/* Telling the time, and waiting. */
#ifndef FNC_CLOCK_H
#define FNC_CLOCK_H

#include <funcentric.h>

/* Good to a few milliseconds, and cheap enough to read after every call. */
int64_t coarse_nanoseconds(void);

void sleep_seconds(double seconds);

/* A pause in a polling loop that has waited this long, short enough to add a hundredth at most. */
void rest_after(double waited);

#endif
