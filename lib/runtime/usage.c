#include "lib/runtime/usage.h"

#include "lib/base/error.h"
#include "lib/comm/parcels.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Keeps a forgotten variable from filling the memory, and the file within a viewer's reach. */
enum { MOST_EVENTS_A_WORKER = 500000 };

typedef struct task_event {
    const char *name;
    double start, seconds;
} task_event;

static bool is_set(const char *value) {
    return value && *value && strcmp(value, "0") != 0;
}

static int trace_error(void) {
    return fail(FNC_ERROR_SYSTEM, "cannot write the timeline that FUNCENTRIC_TRACE names: %s",
                strerror(errno));
}

static int prepare(usage_log *usage, bool is_first_rank) {
    size_t size = usage->lane_count * sizeof(worker_usage);
    if (!(usage->lanes = aligned_alloc(_Alignof(worker_usage), size)))
        return out_of_memory();
    memset(usage->lanes, 0, size);
    const char *path = getenv("FUNCENTRIC_TRACE");
    return is_first_rank && is_set(path) && !(usage->trace = fopen(path, "we")) ? trace_error()
                                                                                : FNC_OK;
}

int usage_start(usage_log *usage, const world *ranks, int helpers) {
    usage->ranks = ranks;
    usage->lane_count = HELPER_LANE(helpers);
    TRY(world_agree(ranks, prepare(usage, ranks->rank == 0)));
    usage->reporting = world_max(ranks, ranks->rank == 0 && is_set(getenv("FUNCENTRIC_REPORT")));
    usage->tracing = world_max(ranks, usage->trace != NULL);
    /* All ranks have just left the same exchange, which lines their clocks up. */
    usage->start = fnc_seconds();
    world_traffic = (traffic){0};
    return FNC_OK;
}

/* StarPU numbers its workers anew when it gains devices. */
static int lane_of(int worker) {
    if (worker >= HELPER_LANE(0))
        return worker;
    bool is_cpu = starpu_worker_get_type(worker) == STARPU_CPU_WORKER;
    return starpu_worker_get_devid(worker) + (is_cpu ? 0 : STARPU_MAXCPUS);
}

void usage_note_task(usage_log *usage, const char *codelet, const task_cost *cost) {
    int lane = lane_of(cost->worker);
    /* A sweep may ask for more helpers than the runtime planned for. They share its lanes. */
    if (lane >= usage->lane_count)
        lane = HELPER_LANE((lane - HELPER_LANE(0)) % (usage->lane_count - HELPER_LANE(0)));
    worker_usage *worker = &usage->lanes[lane];
    codelet_usage *entry = worker->codelets;
    while (entry->name && strcmp(entry->name, codelet) != 0 &&
           entry < worker->codelets + MOST_CODELETS - 1)
        entry++;
    *entry = (codelet_usage){codelet, entry->tasks + 1, entry->seconds + cost->seconds};
    task_event event = {codelet, cost->start - usage->start, cost->seconds};
    if (usage->tracing && (worker->events.size >= MOST_EVENTS_A_WORKER * sizeof event ||
                           fnc_slice_write(&worker->events, &event, sizeof event)))
        worker->events_dropped++;
}

void usage_note_saving(usage_log *usage, double start) {
    usage->saving_nanoseconds += (int64_t)(1e9 * (fnc_seconds() - start));
}

static bool is_device(int lane) {
    return lane >= STARPU_MAXCPUS && lane < HELPER_LANE(0);
}

void usage_count_tasks(const usage_log *usage, int64_t counts[WORKER_KINDS]) {
    counts[ON_CPU] = counts[ON_DEVICE] = 0;
    for (int lane = 0; lane < usage->lane_count; lane++)
        for (int i = 0; i < MOST_CODELETS; i++)
            counts[is_device(lane) ? ON_DEVICE : ON_CPU] += usage->lanes[lane].codelets[i].tasks;
}

typedef struct publication {
    const usage_log *usage;
    const char *host;
    void (*write)(const struct publication *job, FILE *text);
    FILE *destination;
    traffic sent;
    double seconds;
} publication;

/* Every worker is shown, and the helpers that have worked. */
static bool is_shown(const usage_log *usage, int lane) {
    for (int worker = 0; worker < (int)starpu_worker_get_count(); worker++)
        if (lane_of(worker) == lane)
            return true;
    return usage->lanes[lane].codelets[0].name;
}

static const char *kind_of(int lane) {
    return lane >= HELPER_LANE(0) ? "helper" : is_device(lane) ? "opencl" : "cpu";
}

static int number_of(int lane) {
    return lane >= HELPER_LANE(0) ? lane - HELPER_LANE(0)
           : is_device(lane)      ? lane - STARPU_MAXCPUS
                                  : lane;
}

static void write_report(const publication *job, FILE *text) {
    const usage_log *usage = job->usage;
    int rank = usage->ranks->rank;
    fprintf(text,
            "rank %d on %s: sent %" PRId64 " bytes in %" PRId64 " messages, %" PRId64
            " other collectives, %" PRId64 " migrations out\n",
            rank, job->host, job->sent.bytes, job->sent.messages, job->sent.collectives,
            usage->units_sent);
    if (usage->saving_nanoseconds > 0)
        fprintf(text, "  %" PRId64 " ms on checkpoints\n",
                (usage->saving_nanoseconds + 999999) / 1000000);
    for (int lane = 0; lane < usage->lane_count; lane++) {
        const codelet_usage *entries = usage->lanes[lane].codelets;
        for (int i = 0; is_shown(usage, lane) && i < MOST_CODELETS && (entries[i].name || i == 0);
             i++)
            fprintf(text, "  %6s %-2d %-16s %10" PRId64 " tasks, busy %3.0f %%\n", kind_of(lane),
                    number_of(lane), entries[i].name ? entries[i].name : "", entries[i].tasks,
                    100 * entries[i].seconds / job->seconds);
    }
}

/* Whole microseconds, which no locale can spell wrongly. */
static void write_events(const publication *job, FILE *text) {
    int rank = job->usage->ranks->rank;
    fprintf(text,
            "%s{\"ph\":\"M\",\"name\":\"process_name\",\"pid\":%d,\"args\":{\"name\":\"rank %d\"}}",
            rank == 0 ? "{\"traceEvents\":[\n" : ",\n", rank + 1, rank);
    for (int lane = 0; lane < job->usage->lane_count; lane++) {
        if (!is_shown(job->usage, lane))
            continue;
        const worker_usage *usage = &job->usage->lanes[lane];
        int thread = (rank + 1) * 1000 + lane;
        fprintf(text,
                ",\n{\"ph\":\"M\",\"name\":\"thread_name\",\"pid\":%d,\"tid\":%d,"
                "\"args\":{\"name\":\"%s %d%s\"}}",
                rank + 1, thread, kind_of(lane), number_of(lane),
                usage->events_dropped ? " (later tasks left out)" : "");
        const task_event *events = (const task_event *)usage->events.bytes;
        for (size_t i = 0; i < usage->events.size / sizeof *events; i++) {
            int64_t start = (int64_t)(1e6 * events[i].start);
            fprintf(text,
                    ",\n{\"ph\":\"X\",\"name\":\"%s\",\"pid\":%d,\"tid\":%d,\"ts\":%" PRId64
                    ",\"dur\":%" PRId64 "}",
                    events[i].name, rank + 1, thread, start,
                    (int64_t)(1e6 * (events[i].start + events[i].seconds)) - start);
        }
    }
    if (rank == job->usage->ranks->size - 1)
        fputs("\n]}\n", text);
}

static int pack_text(void *context, const parcel_route *route, fnc_slice *parcel) {
    (void)route;
    const publication *job = context;
    FILE *text = open_memstream(&parcel->bytes, &parcel->size);
    if (text)
        job->write(job, text);
    return text && fclose(text) == 0 ? FNC_OK : out_of_memory();
}

static int print_text(void *context, const parcel_route *route, const void *parcel, size_t size) {
    (void)route;
    fwrite(parcel, 1, size, ((publication *)context)->destination);
    return FNC_OK;
}

static int publish(publication *job) {
    const world *ranks = job->usage->ranks;
    for (int rank = 0; rank < ranks->size; rank++)
        TRY(world_agree(ranks, parcels_exchange(ranks, &(parcel_route){.from_rank = rank}, 1,
                                                &(parcel_handlers){pack_text, print_text, job})));
    return FNC_OK;
}

int usage_publish(const usage_log *usage, const char *scheduler, const char *host) {
    publication job = {usage,  host,          write_report,
                       stderr, world_traffic, fnc_seconds() - usage->start};
    if (usage->reporting && usage->ranks->rank == 0)
        fprintf(stderr, "funcentric: %.3f s under %s, %" PRId64 " migrations\n", job.seconds,
                scheduler, usage->migrations);
    if (usage->reporting)
        TRY(publish(&job));
    if (!usage->tracing)
        return FNC_OK;
    job.write = write_events;
    job.destination = usage->trace;
    TRY(publish(&job));
    bool lost = usage->trace && (fflush(usage->trace) != 0 || ferror(usage->trace));
    return world_agree(usage->ranks, lost ? trace_error() : FNC_OK);
}

void usage_free(usage_log *usage) {
    for (int worker = 0; usage->lanes && worker < usage->lane_count; worker++)
        free(usage->lanes[worker].events.bytes);
    free(usage->lanes);
    if (usage->trace)
        fclose(usage->trace);
}
