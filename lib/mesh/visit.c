#include "lib/mesh/visit.h"

#include "lib/balance/round.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Where the subdomains remember the time of this kind of job. */
static int job_slot(fnc_decomposition *decomposition, uintptr_t key, bool *is_new) {
    *is_new = false;
    for (int slot = 0; slot < REMEMBERED_JOBS; slot++)
        if (decomposition->job_keys[slot] == key)
            return slot;
    int slot = (int)(decomposition->jobs_seen++ % REMEMBERED_JOBS);
    decomposition->job_keys[slot] = key;
    *is_new = true;
    return slot;
}

static unsigned devices_for(const fnc_decomposition *decomposition, subdomain_job *job) {
    const device_support *steps = decomposition->device_support;
    if (!steps || job->needs_host ||
        (job->set_bc && !steps->has_variant(decomposition, job->set_bc)) ||
        (job->function && !steps->has_variant(decomposition, job->function)))
        return 0;
    job->run_variant = steps->run_variant;
    return decomposition->devices;
}

static int run_keyed(fnc_decomposition *decomposition, struct starpu_codelet *codelets,
                     subdomain_job *job, uintptr_t key) {
    bool is_new;
    int slot = job_slot(decomposition, key, &is_new);
    int64_t count = 0;
    for (int64_t index = 0; index < decomposition->count; index++) {
        fnc_subdomain *subdomain = decomposition->subdomains[index];
        if (!subdomain)
            continue;
        double *remembered = subdomain->job_seconds[slot];
        if (is_new)
            remembered[ON_CPU] = remembered[ON_DEVICE] = 0;
        memcpy(subdomain->unit.kind_seconds, remembered, sizeof subdomain->unit.kind_seconds);
        subdomain->unit.seconds = remembered[ON_CPU];
        decomposition->own[count++] = &subdomain->unit;
    }
    round_plan plan = {.codelets = codelets,
                       .job = job,
                       .thread_safe = decomposition->options.thread_safe,
                       .unit_name = "subdomain",
                       .devices = devices_for(decomposition, job)};
    plan.follows_data = plan.devices && !job->function;
    plan.own_turn = job->function || job->set_bc ? NULL : subdomain_take_turn;
    runtime_enter(decomposition->runtime);
    int status = round_run(decomposition->runtime, &plan, decomposition->own, count);
    runtime_leave(decomposition->runtime);
    for (int64_t i = 0; i < count; i++) {
        fnc_subdomain *subdomain = (fnc_subdomain *)decomposition->own[i];
        memcpy(subdomain->job_seconds[slot], subdomain->unit.kind_seconds,
               sizeof subdomain->unit.kind_seconds);
        subdomain->unreported_seconds += subdomain->unit.seconds;
    }
    return status;
}

int decomposition_run(fnc_decomposition *decomposition, struct starpu_codelet *codelets,
                      subdomain_job *job) {
    uintptr_t key =
        (uintptr_t)job->function + 3 * (uintptr_t)job->before + 5 * (uintptr_t)job->after;
    return run_keyed(decomposition, codelets, job, key);
}

int decomposition_exchange(fnc_decomposition *decomposition, int status) {
    for (int64_t index = 0; index < decomposition->count; index++) {
        fnc_subdomain *subdomain = decomposition->subdomains[index];
        if (!subdomain)
            continue;
        double *row = roster_row(&decomposition->roster, index);
        row[ROW_SECONDS] = subdomain->unreported_seconds;
        row[ROW_WEIGHT] = (double)subdomain->layout.points;
        subdomain->unreported_seconds = 0;
    }
    return roster_exchange(&decomposition->roster, status, &(int){0});
}

int fnc_for_each_subdomain(fnc_decomposition *decomposition, fnc_subdomain_fn *function,
                           void *user) {
    TRY(decomposition_check(decomposition, __func__));
    subdomain_job job = {.function = function, .name = "the subdomain function", .user = user};
    int status = function ? decomposition_run(decomposition, subdomain_visit_codelets, &job)
                          : fail(FNC_ERROR_ARGUMENT, "%s needs a function", __func__);
    /* The work needs no other rank, so one meeting after it is enough. */
    return decomposition_meet(decomposition, decomposition->serial, __func__, status, 0,
                              "decompositions");
}

typedef struct reduction {
    fnc_reduce_fn *function;
    void *user;
    int64_t count;
    double neutral;
} reduction;

static int contribute(void *context, fnc_subdomain *subdomain) {
    const reduction *job = context;
    fnc_decomposition *decomposition = subdomain->decomposition;
    guarded_sums *sums = &decomposition->scratch[starpu_worker_get_id()].sums;
    TRY(sums_begin(sums, job->count, job->neutral));
    TRY(job->function(job->user, subdomain, sums->values));
    if (sums_overran(sums))
        return fnc_fail("it wrote more values than fnc_reduce's count of %" PRId64, job->count);
    memcpy(roster_row(&decomposition->roster, subdomain->unit.index) + ROW_VALUES, sums->values,
           job->count * sizeof *sums->values);
    return FNC_OK;
}

static int collect(fnc_decomposition *decomposition, int status, reduction *context) {
    subdomain_job job = {.function = contribute, .name = "the reduction", .user = context};
    saved_error error = {0};
    error_save(&error, status);
    TRY(roster_set_width(&decomposition->roster, context->count));
    if (status == FNC_OK)
        error_save(&error, run_keyed(decomposition, subdomain_visit_codelets, &job,
                                     (uintptr_t)context->function));
    return decomposition_exchange(decomposition, error_raise(&error));
}

int decomposition_collect(fnc_decomposition *decomposition, int status, fnc_reduce_fn *function,
                          void *user, int64_t count) {
    return collect(decomposition, status, &(reduction){function, user, count, 0});
}

int decomposition_reduce(fnc_decomposition *decomposition, fnc_reduce_fn *function, void *user,
                         fnc_reduction operation, int64_t count, double *results) {
    reduction context = {function, user, count, reduction_neutral(operation)};
    TRY(collect(decomposition, FNC_OK, &context));
    for (int64_t i = 0; i < count; i++)
        results[i] = context.neutral;
    for (int64_t index = 0; index < decomposition->count; index++) {
        const double *values = collected_values(decomposition, index);
        for (int64_t i = 0; i < count; i++)
            results[i] = reduction_combine(operation, results[i], values[i]);
    }
    return FNC_OK;
}

int fnc_reduce(fnc_decomposition *decomposition, fnc_reduce_fn *function, void *user,
               fnc_reduction operation, int64_t count, double *results) {
    TRY(decomposition_check(decomposition, __func__));
    bool valid =
        function && count >= 0 && (results || count == 0) && (unsigned)operation <= FNC_MIN;
    int status = valid ? FNC_OK
                       : fail(FNC_ERROR_ARGUMENT,
                              "fnc_reduce needs a function, an operation and room for results");
    TRY(decomposition_meet(decomposition, decomposition->serial, __func__, status,
                           4 * (uint64_t)count + operation, "reductions"));
    return decomposition_reduce(decomposition, function, user, operation, count, results);
}
