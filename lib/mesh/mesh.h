/* One rank's part of a decomposition. */
#ifndef FNC_MESH_H
#define FNC_MESH_H

#include "codelets/subdomain.h"
#include "lib/balance/roster.h"
#include "lib/base/sums.h"
#include "lib/comm/transfer.h"
#include "lib/mesh/layout.h"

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
    double notes[FNC_NOTES];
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

typedef enum solution_role { ROLE_USER, ROLE_PREVIOUS, ROLE_HISTORY, ROLE_PROBES } solution_role;

/* What iterations have learnt about a solution's problem, for later ones. All zero is nothing. It
 * is the same on every rank, and a time loop saves it. */
typedef struct solution_memory {
    double amplification; /* the most error that a change of 1 has been seen to mean */
    double basis_vectors; /* of the coarse level, which is the library's own if this is -1 */
} solution_memory;

struct fnc_solution {
    fnc_decomposition *decomposition;
    fnc_solution *next;
    uint64_t serial;
    solution_role role;
    int64_t fields;
    double **values; /* by subdomain; NULL where another rank has it */
    /* Made at the first exchange, and again after subdomains have moved. */
    double *overlap;
    transfer *transfers;
    int64_t transfer_count;
    fnc_schwarz_report report;
    const fnc_schwarz_options *options; /* during iterations */
    bool estimate_is_trusted;
    solution_memory memory;
    fnc_slice *coarse_parts; /* by subdomain: doubles, which move and are saved with it */
    /* Made from those, and so never saved. */
    struct coarse_matrix *coarse_matrix;
    void (*free_coarse_matrix)(struct coarse_matrix *matrix);
};

typedef struct worker_scratch {
    void *memory;
    size_t size;
    guarded_sums sums;
} worker_scratch;

/* The library's own steps on a subdomain, for one kind of worker. */
typedef struct subdomain_methods {
    int (*copy_solution)(fnc_subdomain *subdomain, const fnc_solution *from,
                         const fnc_solution *to);
    /* To the overlap buffer for SENT, and from it for RECEIVED. */
    int (*copy_edges)(fnc_subdomain *subdomain, const fnc_solution *solution, int direction);
    /* Adds the owned points, or the received ones, to the subdomain's change and norm. */
    int (*measure)(fnc_subdomain *subdomain, const fnc_solution *solution,
                   const fnc_solution *previous, bool owned);
} subdomain_methods;

/* What it takes to run the user's variants on a device. */
typedef struct device_support {
    bool (*has_variant)(const fnc_decomposition *decomposition, fnc_subdomain_fn *function);
    int (*run_variant)(fnc_subdomain_fn *function, void *user, fnc_subdomain *subdomain);
    int (*copy)(work_unit *unit, device_copy *copy, bool to_device);
} device_support;

struct fnc_decomposition {
    runtime_dependent dependent;
    fnc_runtime *runtime;
    uint64_t serial;
    fnc_decomposition_options options;
    fnc_describe_fn *describe;
    void *describe_user;
    fnc_grid grid;             /* size 0 unless it is of a grid */
    struct graph_parts *graph; /* NULL unless it is of a graph */
    int64_t count, points;
    int64_t held_points; /* by all the subdomains together, overlaps included */
    bool lacks_global_indices;
    roster roster;
    fnc_subdomain **subdomains; /* NULL where another rank has it */
    work_unit **own;            /* room to list this rank's */
    overlap_plan plan;
    fnc_solution *solutions;
    uintptr_t job_keys[REMEMBERED_JOBS];
    int64_t jobs_seen;
    worker_scratch scratch[MOST_WORKERS];
    const subdomain_methods *methods[WORKER_KINDS];
    /* Where some functions have OpenCL variants. */
    struct fnc_opencl_program *program;
    unsigned devices;
    fnc_slice variants;
    const device_support *device_support;
    const fnc_solution *iterating;
    int64_t iteration;
    saved_error broken; /* a migration failed, and subdomains may be missing */
};

/* These refuse a decomposition that is missing or broken, and what runtime_check_caller does. */
int decomposition_check(fnc_decomposition *decomposition, const char *function);
int solution_check(const fnc_solution *solution, const char *function);

/* Collective. runtime_meet, for a call on the object with this serial number. */
static inline int decomposition_meet(fnc_decomposition *decomposition, uint64_t serial,
                                     const char *function, int status, uint64_t digest,
                                     const char *what) {
    return runtime_meet(decomposition->runtime, function, status,
                        fnc_fingerprint(&serial, sizeof serial, digest), what);
}

int decomposition_describe(const fnc_decomposition *decomposition, int64_t index,
                           fnc_layout *layout);

/* Brings all of this rank's subdomains back from their devices. */
int decomposition_fetch(fnc_decomposition *decomposition);

/* For the worker whose turn it is on the subdomain. */
static inline const subdomain_methods *methods_for(const fnc_subdomain *subdomain) {
    return subdomain->decomposition->methods[subdomain->unit.on_device ? ON_DEVICE : ON_CPU];
}

static inline bool subdomain_has_field(const fnc_subdomain *subdomain, const fnc_solution *solution,
                                       int64_t field) {
    return solution && solution->decomposition == subdomain->decomposition && field >= 0 &&
           field < solution->fields;
}

static inline double *field_of(const fnc_solution *solution, const fnc_subdomain *subdomain,
                               int64_t field) {
    return solution->values[subdomain->unit.index] + field * subdomain->field_stride;
}

/* About how many doubles it holds for each point. */
static inline double solution_copies(const fnc_solution *solution) {
    const double coarse_columns = 16;
    double fields = (double)solution->fields;
    return fields * (1 + (solution->memory.basis_vectors ? coarse_columns * fields : 0));
}

/* All of a solution's fields on a subdomain lie one after another, in this many doubles. */
static inline int64_t values_length(const fnc_solution *solution, const fnc_subdomain *subdomain) {
    return solution->fields * subdomain->field_stride;
}

#endif
