/* One rank's part of a decomposition. */
#ifndef FNC_DECOMPOSITION_H
#define FNC_DECOMPOSITION_H

#include "lib/opencl/variants.h"
#include "lib/runtime/roster.h"
#include "lib/runtime/transfer.h"
#include "lib/schwarz/layout.h"

enum { REMEMBERED_JOBS = 16, FIELD_ALIGNMENT = 64 };

struct fnc_subdomain {
    work_unit unit;
    fnc_decomposition *decomposition;
    fnc_layout layout;
    int64_t field_stride;
    double job_seconds[REMEMBERED_JOBS][WORKER_KINDS]; /* the last time of each kind of job */
    double unreported_seconds;
    double change, norm; /* squared, in the current iteration */
    bool diverged;
    void *workspace;
    void (*destroy_workspace)(void *workspace);
};

/* The overlap buffer holds what goes to each other rank, what comes from each, and what stays. */
typedef struct overlap_part {
    int rank;
    bool sending;
    int64_t first, points;
} overlap_part;

typedef struct overlap_plan {
    overlap_part *parts;
    int64_t part_count, points;
} overlap_plan;

typedef enum solution_role { ROLE_USER, ROLE_PREVIOUS, ROLE_HISTORY } solution_role;

struct fnc_solution {
    fnc_decomposition *decomposition;
    fnc_solution *next;
    solution_role role;
    int64_t fields;
    double **values; /* by subdomain; NULL where another rank has it */
    /* Made at the first exchange, and again after subdomains have moved. */
    double *overlap;
    transfer *transfers;
    int64_t transfer_count;
    fnc_schwarz_report report;
};

typedef struct worker_scratch {
    void *memory;
    size_t size;
} worker_scratch;

struct fnc_decomposition {
    runtime_dependent dependent;
    fnc_runtime *runtime;
    fnc_decomposition_options options;
    fnc_describe_fn *describe;
    void *describe_user;
    fnc_grid grid; /* size 0 unless it is of a grid */
    int64_t count, points;
    bool lacks_global_indices;
    roster roster;
    fnc_subdomain **subdomains; /* NULL where another rank has it */
    work_unit **own;            /* room to list this rank's */
    overlap_plan plan;
    fnc_solution *solutions;
    uintptr_t job_keys[REMEMBERED_JOBS];
    int64_t jobs_seen;
    worker_scratch scratch[MOST_WORKERS];
    /* Where some functions have OpenCL variants. */
    struct fnc_opencl_program *program;
    unsigned devices;
    fnc_slice variants;
    const subdomain_device_steps *device_steps;
    const fnc_solution *iterating;
    int64_t iteration;
    saved_error broken; /* a migration failed, and subdomains may be missing */
};

/* Refuses a collective call on a decomposition that is missing or broken, or as runtime_check. */
int decomposition_check(fnc_decomposition *decomposition, const char *function);
int solution_check(const fnc_solution *solution, const char *function);

/* Runs a job on this rank's subdomains. An error is this rank's alone. */
int decomposition_run(fnc_decomposition *decomposition, struct starpu_codelet *codelets,
                      subdomain_job *job);

/* Collective. Shares the values in the roster's rows, the times, and any rank's error. */
int decomposition_exchange(fnc_decomposition *decomposition, int status);

/* Collective. fnc_reduce with no checks. */
int decomposition_reduce(fnc_decomposition *decomposition, fnc_reduce_fn *function, void *user,
                         fnc_reduction operation, int64_t count, double *results);

/* Collective. Moves subdomains between ranks if their times have stayed uneven. */
int decomposition_rebalance(fnc_decomposition *decomposition);

int decomposition_describe(const fnc_decomposition *decomposition, int64_t index,
                           fnc_layout *layout);
/* Brings all of this rank's subdomains back from their devices. */
int decomposition_fetch(fnc_decomposition *decomposition);

bool subdomain_has_field(const fnc_subdomain *subdomain, const fnc_solution *solution,
                         int64_t field);
int subdomain_add(fnc_decomposition *decomposition, int64_t index);
void subdomain_remove(fnc_decomposition *decomposition, int64_t index);

/* Collective. */
int solution_create(fnc_decomposition *decomposition, int64_t fields, solution_role role,
                    fnc_solution **result);
void solution_free(fnc_solution *solution);
int solution_add_subdomain(fnc_solution *solution, const fnc_subdomain *subdomain);

/* Collective. A solution of the library's own, made once and then reused. */
int solution_borrow(fnc_decomposition *decomposition, int64_t fields, solution_role role,
                    fnc_solution **solution);

static inline double *field_of(const fnc_solution *solution, const fnc_subdomain *subdomain,
                               int64_t field) {
    return solution->values[subdomain->unit.index] + field * subdomain->field_stride;
}

/* All of a solution's fields on a subdomain lie one after another, in this many doubles. */
static inline int64_t values_length(const fnc_solution *solution, const fnc_subdomain *subdomain) {
    return solution->fields * subdomain->field_stride;
}

#endif
