#include "lib/base/bell.h"

#include "lib/base/error.h"

#include <errno.h>
#include <poll.h>
#include <stdbool.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

int bell_open(bell *signal) {
    *signal = (bell){.descriptor = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    return signal->descriptor < 0
               ? fail(FNC_ERROR_SYSTEM, "cannot open an eventfd: %s", strerror(errno))
               : FNC_OK;
}

void bell_close(bell *signal) {
    if (signal->descriptor >= 0)
        close(signal->descriptor);
}

void bell_ring(bell *signal) {
    if (!atomic_exchange(&signal->rung, true))
        eventfd_write(signal->descriptor, 1);
}

void bell_wait(bell *signal, double seconds, int other) {
    struct pollfd watched[] = {{signal->descriptor, POLLIN, 0}, {other, POLLIN, 0}};
    time_t whole = (time_t)seconds;
    ppoll(watched, 2, &(struct timespec){whole, (long)(1e9 * (seconds - (double)whole))}, NULL);
    if (watched[0].revents) {
        eventfd_read(signal->descriptor, &(eventfd_t){0});
        atomic_store(&signal->rung, false);
    }
}
