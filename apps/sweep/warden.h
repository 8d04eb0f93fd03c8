/* A warden is a process that starts programs for one worker, on that worker's cores. It is there
 * to outlive the run: however that ends, even by SIGKILL, the warden sees its socket close and
 * kills every process under it. */
#ifndef APPS_SWEEP_WARDEN_H
#define APPS_SWEEP_WARDEN_H

#include <funcentric.h>
#include <sys/types.h>

/* The warden's own side. Each descriptor becomes readable when the event comes. */
typedef struct warden_post {
    int worker; /* the worker has given up, or is gone */
    int deaths; /* a signalfd for SIGCHLD */
} warden_post;

/* Runs in the warden, on a copy of the run's memory. Returns allocated text, or NULL. */
typedef char *warden_job_fn(const void *context, int64_t index, const warden_post *post);

/* The worker's side. All zero is a warden that has not started. */
typedef struct warden {
    pid_t id;
    int socket;
} warden;

/* Has the job done for the call's index, starting the warden if need be, and gives its text for
 * the caller to free. If the sweep ends first, or the warden is lost, it is dismissed. */
int warden_ask(warden *keeper, warden_job_fn *job, const void *context, fnc_call *call,
               char **answer);

/* Returns when the warden and all that it started are gone. */
void warden_dismiss(warden *keeper);

#endif
