/* Runs mpirun so that the user sees one program.
 *
 * After SIGINT or SIGTERM, mpirun would kill its ranks before they could save. So it is kept from
 * those signals, and we pass them to the ranks ourselves. */
#ifndef FNC_ESCORT_H
#define FNC_ESCORT_H

#include "lib/base/signals.h"
#include "lib/base/words.h"
#include "lib/process/relay.h"

typedef struct escort {
    input_relay input;
    int signals[2]; /* a pipe, from our handler */
    signal_actions old_actions;
    bool has_other_hosts;
    bool mpirun_crashed; /* in the last run, which then says nothing about the program */
    int told_to_end;     /* the last signal that asked for that, or 0 */
} escort;

/* Takes over the signals until it is closed. Close it whatever the result. */
int escort_open(escort *self, bool no_input);
void escort_close(escort *self);

/* Sets *status as a shell would. */
int escort_run(escort *self, char *const *line, int *status);

/* Runs the lines at once and in silence, and says which end with status 0 within the time. */
void escort_try(escort *self, const word_array *lines, int count, double seconds, bool *succeeded);

#endif
