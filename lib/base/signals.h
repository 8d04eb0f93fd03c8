/* Keeping signals for the program: away from our threads, and from other libraries' handlers. */
#ifndef FNC_SIGNALS_H
#define FNC_SIGNALS_H

#include <pthread.h>
#include <signal.h>

/* Bracket a call into code that may install signal handlers unasked. */
typedef struct signal_actions {
    struct sigaction of[32];
} signal_actions;

signal_actions signals_save(void);
void signals_restore(const signal_actions *actions);

/* Starts a thread of the library's own, which takes no signals. */
int thread_start(pthread_t *thread, void *(*function)(void *), void *argument);

#endif
