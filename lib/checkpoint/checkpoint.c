#include "lib/checkpoint/checkpoint.h"

#include "lib/base/clock.h"
#include "lib/base/options.h"
#include "lib/checkpoint/problem.h"

#include <dirent.h>
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

static const double default_interval = 30, work_for_each_save = 100, bytes_a_second = 200e6;

int checkpoint_write_error(const checkpoint *store, int error) {
    if (error == 0)
        return FNC_OK;
    return fail(FNC_ERROR_SYSTEM, "cannot write the checkpoint in %s: %s", store->path,
                strerror(error));
}

int checkpoint_damaged(const checkpoint *store) {
    return fail(FNC_ERROR_CHECKPOINT, "%s/" CHECKPOINT_FILE " is damaged", store->path);
}

/* The kernel drops the lock of a killed run, though its last processes may take a moment to go. */
static int lock_folder(checkpoint *store) {
    /* A network file system keeps the lock of a lost host for a minute or more. */
    const double patience = fnc_launched_as()->restarts > 0 ? 120 : 2, pause = 0.02;
    store->lock = openat(store->folder, "lock", O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (store->lock < 0)
        return checkpoint_write_error(store, errno);
    double start = fnc_seconds();
    while (flock(store->lock, LOCK_EX | LOCK_NB) != 0) {
        /* Some cluster file systems are mounted with no locks at all. */
        if (errno != EWOULDBLOCK && errno != EINTR)
            break;
        if (fnc_seconds() - start > patience)
            return fail(FNC_ERROR_CHECKPOINT, "another run is using %s", store->path);
        sleep_seconds(pause);
    }
    return FNC_OK;
}

int checkpoint_begin(const checkpoint *store, file_writer *writer) {
    int error = file_begin(store->folder, CHECKPOINT_FILE, writer);
    return error ? error
                 : format_write_record(writer, RECORD_PROBLEM, store->run_id, store->problem,
                                       strlen(store->problem));
}

static void remove_call_states(const checkpoint *store) {
    DIR *listing = opendir(store->path);
    for (struct dirent *entry; listing && (entry = readdir(listing));) {
        int end = 0;
        sscanf(entry->d_name, "call-%*[0-9]%n", &end);
        if (end > 0 && (!entry->d_name[end] || strcmp(entry->d_name + end, ".new") == 0))
            unlinkat(store->folder, entry->d_name, 0);
    }
    if (listing)
        closedir(listing);
}

static int start_afresh(checkpoint *store) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    store->run_id = fnc_fingerprint(&now, sizeof now, getpid());
    file_writer writer;
    int error = checkpoint_begin(store, &writer);
    if (error == 0)
        error = format_write_record(&writer, RECORD_END, 0, "", 0);
    TRY(checkpoint_write_error(store, file_commit(store->folder, CHECKPOINT_FILE, &writer, error)));
    remove_call_states(store);
    store->save_seconds = fnc_seconds() - store->last_save;
    return FNC_OK;
}

static int read_problem(checkpoint *store) {
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/" CHECKPOINT_FILE, store->path);
    int error = file_map(store->folder, CHECKPOINT_FILE, &store->earlier);
    if (error)
        return fail(FNC_ERROR_SYSTEM, "cannot read %s: %s", name, strerror(error));
    TRY(format_read_header(&store->earlier, name));
    stored_record problem;
    if (!format_read_record(&store->earlier, &problem) || problem.type != RECORD_PROBLEM)
        return checkpoint_damaged(store);
    store->run_id = problem.index;
    char differences[MESSAGE_SIZE / 2];
    if (problem_differences(problem.bytes, problem.size, store->problem, differences,
                            sizeof differences))
        return fail(FNC_ERROR_CHECKPOINT, "%s holds a different problem: %s", store->path,
                    differences);
    return FNC_OK;
}

static int open_folder(checkpoint *store, const char *pattern) {
    const char *users = store->options.problem ? store->options.problem : "";
    /* The user's own bytes are stored as they are. */
    if (asprintf(&store->problem, "%sbyte order=%s\n%s", pattern,
                 BYTE_ORDER == LITTLE_ENDIAN ? "little" : "big", users) < 0) {
        store->problem = NULL;
        return out_of_memory();
    }
    TRY(checkpoint_write_error(store, folder_open(store->path, &store->folder)));
    TRY(lock_folder(store));
    store->last_save = fnc_seconds();
    if (store->options.restart ||
        (faccessat(store->folder, CHECKPOINT_FILE, F_OK, 0) != 0 && errno == ENOENT))
        TRY(start_afresh(store));
    return read_problem(store);
}

static int read_arguments(checkpoint *store, const char *path,
                          const fnc_checkpoint_options *given) {
    fnc_checkpoint_options *options = &store->options;
    TRY(OPTIONS_READ(fnc_checkpoint_options, options, given,
                     SIZE_UP_TO(fnc_checkpoint_options, problem)));
    if (!(options->every >= 0) || options->extent < 0 || options->state_size < 0)
        return fail(FNC_ERROR_ARGUMENT, "a checkpoint's every, extent or state_size is negative");
    if (!options->state != !options->state_size || !options->save != !options->load)
        return fail(FNC_ERROR_ARGUMENT, "give state with state_size, and save with load");
    if (path && !*path)
        return fail(FNC_ERROR_ARGUMENT, "the checkpoint folder's name is empty");
    return path && !(store->path = strdup(path)) ? out_of_memory() : FNC_OK;
}

int checkpoint_open(checkpoint *store, fnc_runtime *runtime, const char *path,
                    const fnc_checkpoint_options *options, const char *pattern) {
    const world *ranks = &runtime->world;
    *store = (checkpoint){.runtime = runtime, .folder = -1, .lock = -1};
    int status = read_arguments(store, path, options);
    const char *problem = store->options.problem ? store->options.problem : "";
    int64_t shape[] = {!path, store->options.extent, store->options.state_size,
                       !store->options.save};
    TRY(runtime_meet(
        runtime, "the opening of a checkpoint", status,
        fnc_fingerprint(problem, strlen(problem), fnc_fingerprint(shape, sizeof shape, 0)),
        "checkpoint options or problems"));
    if (!path)
        return FNC_OK;
    double start = fnc_seconds();
    TRY(world_agree(ranks, ranks->rank == 0 ? open_folder(store, pattern) : FNC_OK));
    world_broadcast(ranks, &store->run_id, sizeof store->run_id, 0);
    usage_note_saving(&runtime->usage, start);
    store->last_save = fnc_seconds();
    return FNC_OK;
}

void checkpoint_close(checkpoint *store) {
    if (!store->path)
        return;
    file_unmap(&store->earlier);
    if (store->lock >= 0) {
        /* Closing is not enough while a forked copy of the program lives. */
        flock(store->lock, LOCK_UN);
        close(store->lock);
    }
    if (store->folder >= 0)
        close(store->folder);
    free(store->problem);
    free(store->path);
    store->path = NULL;
}

double checkpoint_interval(const fnc_checkpoint_options *options, double save_seconds) {
    return options->every > 0 ? options->every
                              : fmax(default_interval, work_for_each_save * save_seconds);
}

static bool is_saving(const checkpoint *store) {
    return store->path && store->runtime->world.rank == 0;
}

bool checkpoint_is_due(const checkpoint *store) {
    return is_saving(store) && fnc_seconds() - store->last_save >=
                                   checkpoint_interval(&store->options, store->save_seconds);
}

void checkpoint_expect_size(checkpoint *store, double bytes) {
    store->save_seconds = fmax(store->save_seconds, bytes / bytes_a_second);
}

bool checkpoint_save_pays(const fnc_checkpoint_options *options, double last_save,
                          double save_seconds, double bytes) {
    double cost = fmax(save_seconds, bytes / bytes_a_second);
    return options->every > 0 || fnc_seconds() - last_save >= work_for_each_save * cost;
}

bool checkpoint_is_worth_saving(const checkpoint *store, double bytes) {
    return is_saving(store) &&
           checkpoint_save_pays(&store->options, store->last_save, store->save_seconds, bytes);
}
