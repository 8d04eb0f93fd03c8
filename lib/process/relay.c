#include "lib/process/relay.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_KEPT_BYTES = 64 << 20 };

void relay_open(input_relay *relay, bool no_input) {
    struct stat input = {0};
    *relay = (input_relay){
        .ended = no_input || fstat(STDIN_FILENO, &input) != 0, .file_start = -1, .pipe = -1};
    if (!relay->ended && S_ISREG(input.st_mode))
        relay->file_start = lseek(STDIN_FILENO, 0, SEEK_CUR);
}

static void close_pipe(input_relay *relay) {
    if (relay->pipe >= 0)
        close(relay->pipe);
    relay->pipe = -1;
}

void relay_close(input_relay *relay) {
    close_pipe(relay);
    free(relay->kept.bytes);
}

int relay_rewind(input_relay *relay) {
    close_pipe(relay);
    if (relay->file_start >= 0) {
        lseek(STDIN_FILENO, relay->file_start, SEEK_SET);
        return fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    }
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return -1;
    fcntl(ends[1], F_SETFL, O_NONBLOCK);
    relay->pipe = ends[1];
    relay->sent = 0;
    return ends[0];
}

struct pollfd relay_awaits(input_relay *relay) {
    if (relay->sent < relay->kept.size)
        return (struct pollfd){relay->pipe, POLLOUT, 0};
    if (relay->ended)
        close_pipe(relay);
    /* A job in the background would be stopped for reading the terminal. */
    bool in_background = isatty(STDIN_FILENO) && tcgetpgrp(STDIN_FILENO) != getpgrp();
    return (struct pollfd){relay->pipe < 0 || in_background ? -1 : STDIN_FILENO, POLLIN, 0};
}

static void read_more(input_relay *relay) {
    char block[1 << 16];
    ssize_t got = read(STDIN_FILENO, block, sizeof block);
    if (relay->kept.size > MOST_KEPT_BYTES) {
        relay->forgotten = true;
        relay->kept.size = relay->sent = 0;
    }
    if (got > 0)
        relay->ended = fnc_slice_write(&relay->kept, block, got) != FNC_OK;
    else
        relay->ended = got == 0 || (errno != EINTR && errno != EAGAIN);
}

void relay_advance(input_relay *relay) {
    if (relay->sent == relay->kept.size) {
        read_more(relay);
        return;
    }
    ssize_t put =
        write(relay->pipe, relay->kept.bytes + relay->sent, relay->kept.size - relay->sent);
    if (put > 0)
        relay->sent += put;
    else if (errno != EINTR && errno != EAGAIN)
        close_pipe(relay);
}
