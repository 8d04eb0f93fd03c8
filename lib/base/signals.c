#include "lib/base/signals.h"

#include "lib/base/error.h"

#include <string.h>

signal_actions signals_save(void) {
    signal_actions actions = {0};
    for (size_t number = 1; number < sizeof actions.of / sizeof *actions.of; number++)
        sigaction((int)number, NULL, &actions.of[number]);
    return actions;
}

void signals_restore(const signal_actions *actions) {
    for (size_t number = 1; number < sizeof actions->of / sizeof *actions->of; number++)
        sigaction((int)number, &actions->of[number], NULL);
}

int thread_start(pthread_t *thread, void *(*function)(void *), void *argument) {
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int result = pthread_create(thread, NULL, function, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return result ? fail(FNC_ERROR_SYSTEM, "cannot start a thread: %s", strerror(result)) : FNC_OK;
}
