/* fnc_show_progress, by the bytes that it writes to a log and to a terminal. */
#include "tests/tap.h"

#include <fcntl.h>
#include <funcentric.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int reading_end;

/* With no columns, standard error becomes a pipe. */
static void capture(unsigned short columns) {
    int ends[2];
    if (columns == 0 && pipe(ends) != 0)
        exit(1);
    if (columns > 0) {
        ends[0] = posix_openpt(O_RDWR | O_NOCTTY);
        unlockpt(ends[0]);
        ends[1] = open(ptsname(ends[0]), O_WRONLY | O_NOCTTY);
        ioctl(ends[1], TIOCSWINSZ, &(struct winsize){.ws_col = columns});
    }
    dup2(ends[1], STDERR_FILENO);
    reading_end = ends[0];
}

static void show(fnc_progress progress) {
    fnc_show_progress("job", &progress);
}

/* Time that goes back starts a new bar. */
static void begin(unsigned short columns, double resumed) {
    fnc_clear_progress();
    capture(columns);
    show((fnc_progress){.done = resumed, .total = 100, .resumed = resumed});
}

static void expect(const char *expected, const char *name) {
    char text[512] = "";
    size_t size = 0;
    for (ssize_t got = 1; got > 0 && poll(&(struct pollfd){reading_end, POLLIN, 0}, 1,
                                          size < strlen(expected) ? 5000 : 0) > 0;
         size += got)
        got = read(reading_end, text + size, sizeof text - 1 - size);
    if (!ok(strcmp(text, expected) == 0, "%s", name))
        printf("# got: %s\n", text);
}

int main(void) {
    begin(0, 0);
    for (int second = 1; second <= 25; second++)
        show((fnc_progress){.done = second, .total = 100, .seconds = second});
    fnc_clear_progress();
    expect("job: 5% after 5 s, 1 min 35 s left\n"
           "job: 10% after 10 s, 1 min 30 s left\n"
           "job: 20% after 20 s, 1 min 20 s left\n",
           "a log gets a line at doubling times");

    begin(0, 80);
    show((fnc_progress){.done = 90, .total = 100, .seconds = 10, .resumed = 80});
    expect("job: 90% after 10 s, 10 s left\n", "resumed work took no time");

    begin(0, 0);
    show((fnc_progress){.done = 0.8, .total = 1, .seconds = 1});
    show((fnc_progress){.done = 0.9, .total = 1, .seconds = 11});
    expect("job: 90% after 11 s, 10 s left\n", "nor did the head start of a long call");

    begin(80, 0);
    show((fnc_progress){.done = 1, .total = 2, .seconds = 3720});
    expect("\rjob [###############...............]  50%, 1 h 2 min left",
           "a terminal gets a bar with the time left");

    begin(20, 0);
    show((fnc_progress){.done = 1, .total = 2, .seconds = 10});
    show((fnc_progress){.done = 3, .total = 4, .seconds = 12});
    fnc_clear_progress();
    expect("\r 50%, 10 s left\r 75%, 4 s left \r               \r",
           "on a narrow terminal the line fits, is redrawn and is cleared");
    return done_testing();
}
