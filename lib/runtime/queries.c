/* What a program can ask of its runtime. */
#include "lib/runtime/runtime.h"

const char *fnc_version(void) {
    return PACKAGE_VERSION;
}

static const rank_facts *facts_of(const fnc_runtime *runtime, int64_t rank) {
    return rank >= 0 && rank < fnc_ranks(runtime) ? &runtime->facts.ranks[rank] : NULL;
}

int64_t fnc_rank(const fnc_runtime *runtime) {
    return runtime ? runtime->world.rank : 0;
}

int64_t fnc_ranks(const fnc_runtime *runtime) {
    return runtime ? runtime->world.size : 0;
}

int64_t fnc_total_workers(const fnc_runtime *runtime) {
    int64_t total = 0;
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++)
        total += runtime->facts.ranks[rank].workers;
    return total;
}

int64_t fnc_total_helpers(const fnc_runtime *runtime) {
    int64_t total = 0;
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++)
        total += runtime->facts.ranks[rank].helpers;
    return total;
}

int64_t fnc_total_cores(const fnc_runtime *runtime) {
    return runtime ? runtime->facts.cores : 0;
}

int64_t fnc_used_cores(const fnc_runtime *runtime) {
    return runtime ? runtime->facts.used_cores : 0;
}

const char *fnc_warning(const fnc_runtime *runtime) {
    return runtime ? runtime->warning : NULL;
}

int64_t fnc_rank_workers(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->workers : 0;
}

const char *fnc_rank_host(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->host : NULL;
}

const char *fnc_rank_cores(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->cores : NULL;
}

const char *fnc_rank_devices(const fnc_runtime *runtime, int64_t rank) {
    const rank_facts *facts = facts_of(runtime, rank);
    return facts ? facts->devices : NULL;
}

int64_t fnc_migrations(const fnc_runtime *runtime) {
    return runtime ? runtime->usage.migrations : 0;
}

const char *fnc_scheduler(const fnc_runtime *runtime) {
    return runtime ? runtime->team.scheduler : NULL;
}

const char *fnc_launch_advice(const fnc_runtime *runtime) {
    return runtime && runtime->facts.advice[0] ? runtime->facts.advice : NULL;
}
