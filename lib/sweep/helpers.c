/* The workers' side of isolated calls. */
#include "lib/sweep/sweep.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

static bool read_whole(int file, void *data, size_t size, size_t offset) {
    for (size_t done = 0; done < size;) {
        ssize_t got = pread(file, (char *)data + done, size - done, (off_t)(offset + done));
        if (got <= 0)
            return false;
        done += got;
    }
    return true;
}

static void collect_outputs(const helper *link, evaluation_batch *batch) {
    size_t size = link->board->logged_size;
    char *log = malloc(size + 1);
    batch->out_of_memory |= !log || !read_whole(link->memory, log, size, sizeof *link->board);
    for (size_t next = 0; next < size && !batch->out_of_memory;) {
        logged_output header;
        memcpy(&header, log + next, sizeof header);
        const char *bytes = log + next + sizeof header;
        next += sizeof header + records_stride(header.size);
        /* A call that wrote outside its memory may have reached the log. */
        if (header.size > size || next > size || batch->outputs.count == batch->count)
            break;
        if (header.status != 0) {
            fnc_fail("%.*s", (int)header.size, bytes);
            if (!evaluate_fail(batch, (int)header.status))
                break;
            continue;
        }
        void *room = records_append(&batch->outputs, header.size, 0);
        if (room)
            memcpy(room, bytes, header.size);
        batch->out_of_memory = !room;
    }
    free(log);
}

static int describe_death(int wait_status) {
    if (WIFSIGNALED(wait_status))
        return fail(FNC_ERROR_CRASHED, "it was killed by signal %d (%s)", WTERMSIG(wait_status),
                    strsignal(WTERMSIG(wait_status)));
    return fail(FNC_ERROR_CRASHED, "it ended its process, with exit status %d",
                WEXITSTATUS(wait_status));
}

/* Returns false if the keeper itself is gone. Sets *overdue to the size that the log had when a
 * call ran out of time. */
static bool await_batch(sweep *run, helper *link, evaluation_batch *batch, helper_message *message,
                        int64_t *overdue) {
    helper_board *board = link->board;
    bool killed = false;
    /* Each look interrupts the helper, which shares this core. */
    int milliseconds_between_looks = run->options.timeout > 0 ? 20 : 100;
    for (;;) {
        struct pollfd waiting = {.fd = link->socket, .events = POLLIN};
        if (poll(&waiting, 1, milliseconds_between_looks) > 0) {
            if (recv(link->socket, message, sizeof *message, 0) != sizeof *message)
                return false;
            /* After a kill, only the death says that the keeper has dealt with it. */
            if (message->batch == board->requested && (!killed || message->event == HELPER_DIED))
                return true;
            continue;
        }
        board->stopping = sweep_note_progress(batch, board->fraction);
        int64_t logged = (int64_t)board->logged_size;
        double seconds = 1e-9 * (double)(coarse_nanoseconds() - board->call_start);
        bool late = run->options.timeout > 0 && seconds > run->options.timeout;
        if (!killed && board->taken == board->requested && (late || run->abandoning)) {
            killed = kill(link->keeper, KEEPER_KILL_HELPER) == 0;
            *overdue = logged;
        }
    }
}

static void evaluate_in_helper(evaluation_batch *batch) {
    sweep *run = ((sweep_slot *)batch)->owner;
    helper *link = &run->helpers[starpu_worker_get_devid(starpu_worker_get_id())];
    helper_board *board = link->board;
    if (sweep_is_stopping(run))
        return;
    board->first = batch->first;
    board->count = batch->count;
    board->logged_size = 0;
    board->fraction = 0;
    board->call_start = coarse_nanoseconds();
    board->requested++;
    send(link->socket, "", 1, MSG_NOSIGNAL);

    helper_message message;
    int64_t overdue = -1;
    bool answered = await_batch(run, link, batch, &message, &overdue);
    collect_outputs(link, batch);
    if (batch->failure || batch->outputs.count == batch->count)
        return;
    if (!answered)
        batch->failure = fail(FNC_ERROR_SYSTEM, "the process that keeps its helper is gone");
    else if (message.event == HELPER_OUT_OF_MEMORY)
        batch->out_of_memory = true;
    else if (message.event == HELPER_UNSAVED)
        batch->save_error = message.detail;
    /* A call that began just as the one before it was declared late is simply made again. */
    else if (overdue == (int64_t)board->logged_size)
        evaluate_fail(batch,
                      fail(FNC_ERROR_TIMEOUT, "it ran for more than %g s", run->options.timeout));
    else if (overdue < 0 && message.event == HELPER_DIED)
        evaluate_fail(batch, describe_death(message.detail));
}

static int cannot_start(void) {
    return fail(FNC_ERROR_SYSTEM, "cannot start a helper process: %s", strerror(errno));
}

static int start_keeper(sweep *run, int worker) {
    helper *link = &run->helpers[worker];
    int sockets[2];
    link->memory = memfd_create("funcentric outputs", MFD_CLOEXEC);
    if (link->memory < 0 || ftruncate(link->memory, sizeof *link->board) != 0)
        return cannot_start();
    void *board =
        mmap(NULL, sizeof *link->board, PROT_READ | PROT_WRITE, MAP_SHARED, link->memory, 0);
    if (board == MAP_FAILED)
        return cannot_start();
    link->board = board;
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, sockets) != 0)
        return cannot_start();

    pid_t program = getpid();
    pid_t child = run->options.fork ? (pid_t)run->options.fork(run->problem.user) : fork();
    if (getpid() != program) {
        close(sockets[0]);
        link->socket = sockets[1];
        placement_bind(&run->runtime->placement, run->runtime->worker_cpus[worker]);
        keeper_main(&run->problem, *link, program);
    }
    int status = child > 0 ? FNC_OK : cannot_start();
    close(sockets[1]);
    link->socket = sockets[0];
    link->keeper = child > 0 ? child : 0;
    return status;
}

int helpers_start(sweep *run) {
    if (!run->options.isolated || run->problem.inputs.count == 0)
        return FNC_OK;
    run->problem.evaluate = evaluate_in_helper;
    flush_output();
    for (; run->helper_count < run->runtime->workers; run->helper_count++)
        run->helpers[run->helper_count] = (helper){.socket = -1, .memory = -1};
    /* Worker 0 comes last, since its keeper would take the core from this thread. */
    for (int worker = run->helper_count - 1; worker >= 0; worker--)
        TRY(start_keeper(run, worker));
    return FNC_OK;
}

void helpers_stop(sweep *run) {
    for (helper *link = run->helpers; link < run->helpers + run->helper_count; link++)
        if (link->keeper)
            kill(link->keeper, KEEPER_QUIT);
    for (helper *link = run->helpers; link < run->helpers + run->helper_count; link++) {
        while (link->keeper && waitpid(link->keeper, NULL, 0) < 0 && errno == EINTR)
            continue;
        if (link->board)
            munmap(link->board, sizeof *link->board);
        if (link->socket >= 0)
            close(link->socket);
        if (link->memory >= 0)
            close(link->memory);
    }
}
