#include "lib/base/guard.h"

#include <pthread.h>

fnc_catch_fn *_Atomic guard_catcher;

/* Any one will do, but each goes away when the shared object that holds it is unloaded. */
static fnc_catcher *catchers;
static pthread_mutex_t catchers_lock = PTHREAD_MUTEX_INITIALIZER;

void fnc_add_catcher(fnc_catcher *catcher) {
    pthread_mutex_lock(&catchers_lock);
    fnc_catcher **end = &catchers;
    while (*end)
        end = &(*end)->next;
    catcher->next = NULL;
    *end = catcher;
    guard_catcher = catchers->run;
    pthread_mutex_unlock(&catchers_lock);
}

void fnc_remove_catcher(fnc_catcher *catcher) {
    pthread_mutex_lock(&catchers_lock);
    fnc_catcher **place = &catchers;
    while (*place && *place != catcher)
        place = &(*place)->next;
    if (*place)
        *place = catcher->next;
    guard_catcher = catchers ? catchers->run : NULL;
    pthread_mutex_unlock(&catchers_lock);
}
