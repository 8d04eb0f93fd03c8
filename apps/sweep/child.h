/* Runs one program to its end. It is for an isolated call, whose only children are the program's.
 */
#ifndef APPS_SWEEP_CHILD_H
#define APPS_SWEEP_CHILD_H

#include "capture.h"
#include "notices.h"

#include <funcentric.h>

typedef struct child_launch {
    const char *path;
    char *const *arguments, *const *environment;
    const char *folder;           /* NULL for the present one */
    double timeout;               /* seconds; may be INFINITY */
    const running_notice *notice; /* posted while it runs, unless it ends very soon */
    capture *streams;             /* standard output, then standard error */
} child_launch;

typedef struct child_end {
    enum { CHILD_ENDED, CHILD_NOT_STARTED, CHILD_TIMED_OUT, CHILD_ABANDONED } kind;
    int wait_status; /* if it ended */
    int error;       /* the errno, if it was not started */
    double seconds;
} child_end;

/* When this returns, no process that the program started is left. It is abandoned if the sweep
 * ends. */
child_end child_run(const child_launch *launch, fnc_call *call);

#endif
