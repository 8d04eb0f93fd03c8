/* The collective calls that a program can make for itself. */
#include "lib/comm/reduction.h"
#include "lib/comm/transfer.h"
#include "lib/runtime/runtime.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

int fnc_agree(fnc_runtime *runtime, int status) {
    TRY(runtime_check_caller(runtime, __func__));
    return runtime_meet(runtime, __func__, status, 0, NULL);
}

static int check_bytes(const fnc_runtime *runtime, int64_t root, const void *data, size_t size) {
    if (root < 0 || root >= runtime->world.size)
        return fail(FNC_ERROR_ARGUMENT, "there is no rank %" PRId64 " to be the root", root);
    return data || size == 0 ? FNC_OK : fail(FNC_ERROR_ARGUMENT, "there is no data to send");
}

int fnc_broadcast_from(fnc_runtime *runtime, int64_t root, void *data, size_t size) {
    TRY(runtime_check_caller(runtime, "fnc_broadcast"));
    TRY(runtime_meet(runtime, "fnc_broadcast", check_bytes(runtime, root, data, size),
                     fnc_fingerprint(&root, sizeof root, size), "sizes to broadcast, or roots"));
    world_broadcast(&runtime->world, data, size, (int)root);
    return FNC_OK;
}

int fnc_broadcast(fnc_runtime *runtime, void *data, size_t size) {
    return fnc_broadcast_from(runtime, 0, data, size);
}

static int begin_reduction(fnc_runtime *runtime, const char *function, fnc_reduction operation,
                           const void *values, int64_t rows, int64_t columns, const void *results) {
    TRY(runtime_check_caller(runtime, function));
    bool valid = (unsigned)operation <= FNC_MIN && rows >= 0 && columns >= 0 &&
                 (columns == 0 || (results && (values || rows == 0)));
    int status = valid
                     ? FNC_OK
                     : fail(FNC_ERROR_ARGUMENT,
                            "%s needs an operation, whole rows of values, and room for the results",
                            function);
    return runtime_meet(runtime, function, status, 4 * (uint64_t)columns + operation,
                        "operations or numbers of columns");
}

int fnc_all_reduce(fnc_runtime *runtime, fnc_reduction operation, const double *values,
                   int64_t rows, int64_t columns, double *results) {
    TRY(begin_reduction(runtime, __func__, operation, values, rows, columns, results));
    reduce_reals(&runtime->world, operation, values, rows, columns, results);
    return FNC_OK;
}

int fnc_all_reduce_integers(fnc_runtime *runtime, fnc_reduction operation, const int64_t *values,
                            int64_t rows, int64_t columns, int64_t *results) {
    TRY(begin_reduction(runtime, __func__, operation, values, rows, columns, results));
    return reduce_integers(&runtime->world, operation, values, rows, columns, results);
}

typedef struct gathering {
    int root;
    bool to_all;
    const void *data;
    size_t size;
    size_t *sizes; /* by rank */
    char *all;
} gathering;

static int gather(const world *ranks, gathering *job) {
    world_allgather(ranks, &job->size, sizeof job->size, job->sizes);
    size_t total = 0;
    for (int rank = 0; rank < ranks->size; rank++)
        total += job->sizes[rank];
    bool receives = job->to_all || ranks->rank == job->root;
    job->all = receives ? malloc(total + 1) : NULL;
    TRY(world_agree(ranks, receives && !job->all ? out_of_memory() : FNC_OK));
    if (ranks->rank != job->root)
        transfer_send(ranks, job->data, job->size, job->root);
    char *place = job->all;
    for (int rank = 0; ranks->rank == job->root && rank < ranks->size; place += job->sizes[rank++])
        if (rank != job->root)
            transfer_receive(ranks, place, job->sizes[rank], rank);
        else if (job->size > 0)
            memcpy(place, job->data, job->size);
    if (job->to_all)
        world_broadcast(ranks, job->all, total, job->root);
    return FNC_OK;
}

static int gather_bytes(fnc_runtime *runtime, const char *function, int64_t root, gathering job,
                        void **all, size_t *sizes) {
    TRY(runtime_check_caller(runtime, function));
    job.root = (int)root;
    job.sizes = calloc(runtime->world.size, sizeof *job.sizes);
    int status = !all         ? fail(FNC_ERROR_ARGUMENT, "%s needs a place for the bytes", function)
                 : !job.sizes ? out_of_memory()
                              : check_bytes(runtime, root, job.data, job.size);
    status = runtime_meet(runtime, function, status, root, "roots");
    if (status == FNC_OK)
        status = gather(&runtime->world, &job);
    if (status == FNC_OK && sizes)
        memcpy(sizes, job.sizes, runtime->world.size * sizeof *sizes);
    if (status != FNC_OK)
        free(job.all);
    if (all)
        *all = status == FNC_OK ? job.all : NULL;
    free(job.sizes);
    return status;
}

int fnc_gather_bytes(fnc_runtime *runtime, int64_t root, const void *data, size_t size, void **all,
                     size_t *sizes) {
    return gather_bytes(runtime, __func__, root, (gathering){.data = data, .size = size}, all,
                        sizes);
}

int fnc_all_gather_bytes(fnc_runtime *runtime, const void *data, size_t size, void **all,
                         size_t *sizes) {
    return gather_bytes(runtime, __func__, 0,
                        (gathering){.to_all = true, .data = data, .size = size}, all, sizes);
}

int fnc_count_tasks(fnc_runtime *runtime, int64_t *on_cpus, int64_t *on_devices) {
    TRY(runtime_begin_call(runtime, __func__));
    int64_t counts[WORKER_KINDS];
    usage_count_tasks(&runtime->usage, counts);
    world_reduce(&runtime->world, counts, WORKER_KINDS, MPI_SUM);
    if (on_cpus)
        *on_cpus = counts[ON_CPU];
    if (on_devices)
        *on_devices = counts[ON_DEVICE];
    return FNC_OK;
}
