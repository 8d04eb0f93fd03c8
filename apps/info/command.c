#include "apps/commands.h"

#include <inttypes.h>
#include <string.h>

static int64_t count_hosts(const fnc_runtime *runtime) {
    int64_t hosts = 0;
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++) {
        int64_t first = 0;
        while (strcmp(fnc_rank_host(runtime, first), fnc_rank_host(runtime, rank)) != 0)
            first++;
        hosts += first == rank;
    }
    return hosts;
}

static void print_rank(FILE *out, const fnc_runtime *runtime, int64_t rank) {
    int64_t workers = fnc_rank_workers(runtime, rank);
    const char *cores = fnc_rank_cores(runtime, rank), *devices = fnc_rank_devices(runtime, rank);
    fprintf(out, "  rank %" PRId64 " on %s: %" PRId64 " worker%s on core%s %s; devices: %s\n", rank,
            fnc_rank_host(runtime, rank), workers, plural(workers), strpbrk(cores, ",-") ? "s" : "",
            cores, *devices ? devices : "none");
}

static void print_scheduler_choices(FILE *out) {
    enum { WIDTH = 80 };
    int column = fprintf(out, "  STARPU_SCHED may name:");
    const char *choice;
    for (int64_t i = 0; (choice = fnc_scheduler_choice(i)); i++) {
        if (column + 1 + strlen(choice) > WIDTH)
            column = fprintf(out, "\n   ") - 1;
        column += fprintf(out, " %s", choice);
    }
    fputc('\n', out);
}

static int report(run_context *run, void *state) {
    (void)state;
    const fnc_runtime *runtime = run->runtime;
    FILE *out = run->closing;
    fprintf(out, "version:   %s\n", fnc_version());
    fprintf(out, "hosts:     %" PRId64 "\n", count_hosts(runtime));
    fprintf(out, "cores:     %" PRId64 "\n", fnc_total_cores(runtime));
    fprintf(out, "ranks:     %" PRId64 "\n", fnc_ranks(runtime));
    fprintf(out, "workers:   %" PRId64 "\n", fnc_total_workers(runtime));
    for (int64_t rank = 0; rank < fnc_ranks(runtime); rank++)
        print_rank(out, runtime, rank);
    fprintf(out, "scheduler: %s\n", fnc_scheduler(runtime));
    print_scheduler_choices(out);
    fprintf(out, "kernel:    %s\n", simd_kernel_name(run->kernel));
    const char *advice = fnc_launch_advice(runtime);
    if (advice)
        fprintf(out, "%s PROGRAM ...\n", advice);
    if (advice && fnc_launched_rank() < 0)
        fprintf(out, "The other commands do that by themselves, and `funcentric run PROGRAM` does "
                     "it too.\n");
    return 0;
}

const command_spec info_command = {
    .name = "info",
    .purpose = "Show the hosts, ranks, workers, scheduler and kernel of a run",
    .report = report,
};
