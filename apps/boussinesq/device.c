/* The OpenCL variants of simulation.c's subdomain functions. They launch model/kernels.cl. */
#include "apps/boussinesq/device.h"

#include "apps/boussinesq/model/device_box.cl"
#include "apps/common/device_program.h"

#include <funcentric_opencl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const source_lines[] = {
#include "apps/boussinesq/model/device_box.cl.h"
#include "apps/boussinesq/model/stencil.cl.h"
    "\n", /* keeps the formatter from sorting the kernels first */
#include "apps/boussinesq/model/kernels.cl.h"
};

enum { LINES = sizeof source_lines / sizeof *source_lines, BED_FIELDS = PLACES - AT_BED };

/* One call of a variant. After its first error, nothing more is launched. */
typedef struct visit {
    simulation *run;
    fnc_device *device;
    wave_box host; /* its fields are NULL */
    device_box box;
    cl_mem values, work;
    int status;
} visit;

typedef struct maxima {
    double size, coupling;
} maxima;

static device_box describe(const simulation *run, const wave_box *box) {
    const wave_problem *problem = run->model.problem;
    return (device_box){.nx = box->nx,
                        .ny = box->ny,
                        .west = box->owned.west,
                        .east = box->owned.east,
                        .south = box->owned.south,
                        .north = box->owned.north,
                        .plane = box->nx * box->ny + 2 * MAXIMUM_LANES,
                        .equation = run->equation,
                        .is_general = wave_is_general(&run->model),
                        .has_layer = box->bed.has_layer,
                        .time = box->time,
                        .dt = box->dt,
                        .dx = problem->dx,
                        .dy = problem->dy,
                        .alpha = problem->alpha,
                        .epsilon = problem->epsilon,
                        .gravity = WAVE_GRAVITY,
                        .arrival_height = wave_arrival_height(&run->model),
                        .waiting_offset = wave_waiting_offset(&run->model),
                        .per_fade_depth = wave_per_fade_depth(problem),
                        .greatest_height = WAVE_MOST_GROWTH * wave_scale(&run->model)};
}

static visit visit_begin(simulation *run, fnc_device *device, fnc_subdomain *subdomain) {
    visit v = {.run = run, .device = device};
    v.status = subdomain_as_box(run, subdomain, &v.host);
    v.box = describe(run, &v.host);
    int64_t *at = v.box.at;
    v.values = fnc_opencl_field(subdomain, run->eta, 0, at + AT_ETA);
    fnc_opencl_field(subdomain, run->psi, 0, at + AT_PSI);
    fnc_opencl_field(subdomain, run->flow, FLOW_U, at + AT_U);
    fnc_opencl_field(subdomain, run->flow, FLOW_V, at + AT_V);
    fnc_opencl_field(subdomain, run->right, 0, at + AT_RIGHT);
    fnc_opencl_field(subdomain, run->records, RECORD_HIGHEST, at + AT_HIGHEST);
    fnc_opencl_field(subdomain, run->records, RECORD_ARRIVAL, at + AT_ARRIVAL);
    if (run->layers) {
        fnc_opencl_field(subdomain, run->layers, LAYER_SPLIT, at + AT_SPLIT);
        fnc_opencl_field(subdomain, run->layers, LAYER_LAG, at + AT_LAG);
    }
    for (int field = 0; field < BED_FIELDS; field++)
        fnc_opencl_field(subdomain, run->device_bed, field, at + AT_BED + field);
    v.work = fnc_device_scratch(device, 0, WORK_PLANES * v.box.plane * sizeof(double));
    if (!v.work)
        v.status = FNC_ERROR_MEMORY;
    return v;
}

static int visit_failed(const visit *v) {
    v->run->device_failed = true;
    return v->status;
}

static void launch_on(visit *v, const char *name, int64_t items) {
    fnc_kernel_argument arguments[] = {
        FNC_ARGUMENT(v->box), FNC_ARGUMENT(v->values), FNC_ARGUMENT(v->work), {0}};
    if (v->status == FNC_OK)
        v->status = fnc_device_launch(v->device, name, items, arguments);
}

static void launch(visit *v, const char *name) {
    launch_on(v, name, v->box.nx * v->box.ny);
}

static maxima find_maxima(visit *v) {
    maxima lanes[MAXIMUM_LANES] = {0}, all = {0};
    launch_on(v, "find_maxima", MAXIMUM_LANES);
    if (v->status == FNC_OK)
        v->status = fnc_device_read(v->device, v->work, lanes, sizeof lanes);
    for (int lane = 0; lane < MAXIMUM_LANES; lane++)
        all = (maxima){fmax(all.size, lanes[lane].size), fmax(all.coupling, lanes[lane].coupling)};
    return all;
}

/* The wave maker and the problem's forcing are the host's functions. */
static void begin(visit *v, wave_equation equation) {
    const wave_problem *problem = v->run->model.problem;
    v->box.forced = equation == WAVE_CONTINUITY ? problem->source || problem->maker.amplitude != 0
                                                : problem->pressure != NULL;
    v->box.forced_along_y =
        equation == WAVE_CONTINUITY && v->box.has_layer && problem->maker.sends_along_y;
    if (v->box.forced && v->status == FNC_OK) {
        size_t size = v->box.nx * v->box.ny * sizeof(double);
        v->host.right = memset(v->host.scratch, 0, size);
        wave_box_force(&v->host, equation);
        v->status = fnc_device_write(v->device, v->work, v->host.right, size);
    }
    launch(v, "begin");
    launch(v, "correct");
}

/* Returns the largest change of the last one. */
static double sweep(visit *v, int sweeps) {
    for (int half = 0; half < 2 * sweeps; half++) {
        v->box.colour = half % 2;
        launch(v, "relax");
    }
    return find_maxima(v).size;
}

/* Each sweep changes about `rate` of what the last did, so few need to be waited for. */
static wave_outcome solve(visit *v, double allowed) {
    launch(v, "assemble");
    maxima start = find_maxima(v);
    if (start.size <= allowed)
        return WAVE_SETTLED;
    double root = sqrt(1 + 2 * start.coupling) / (1 + start.coupling);
    double rate = fmax((1 - root) / (1 + root), 1e-6), first = sweep(v, 1), change = first;
    double enough = fmax(allowed / (1 + 3 * start.coupling), 1e-6 * first);
    double left = fmin(20 + 8 * sqrt(1 + start.coupling), 1e5);
    while (change > enough && isfinite(change) && left >= 1) {
        double sweeps = fmax(fmin(ceil(log(enough / change) / log(rate)), left), 1);
        change = sweep(v, (int)sweeps);
        left -= sweeps;
    }
    if (!isfinite(change) || change > first)
        return WAVE_DIVERGED;
    launch(v, "correct");
    return WAVE_CHANGED;
}

static int solve_on_device(void *user, fnc_device *device, fnc_subdomain *subdomain) {
    simulation *run = user;
    visit v = visit_begin(run, device, subdomain);
    int64_t iteration = fnc_subdomain_iteration(subdomain);
    if (iteration == 0)
        begin(&v, run->equation);
    wave_outcome outcome = solve(&v, wave_allowed_residual(&run->model, run->equation, iteration));
    return v.status ? visit_failed(&v) : simulation_note_outcome(run, outcome);
}

static int conserve_on_device(void *user, fnc_device *device, fnc_subdomain *subdomain) {
    visit v = visit_begin(user, device, subdomain);
    v.box.equation = WAVE_CONTINUITY;
    launch(&v, "conserve");
    launch(&v, "correct");
    return v.status ? visit_failed(&v) : FNC_OK;
}

static int finish_step_on_device(void *user, fnc_device *device, fnc_subdomain *subdomain) {
    visit v = visit_begin(user, device, subdomain);
    launch(&v, "accelerate");
    launch(&v, "record");
    double alarm = find_maxima(&v).size;
    return v.status ? visit_failed(&v) : simulation_note_alarm(alarm);
}

/* Only fields follow a subdomain to a device, so each of these holds an array of the bed. */
static int copy_bed(void *user, fnc_subdomain *subdomain) {
    const simulation *run = user;
    wave_box box;
    if (subdomain_as_box(run, subdomain, &box))
        return FNC_ERROR_MEMORY;
    size_t plane = box.nx * box.ny * sizeof(float);
    const void *arrays[BED_FIELDS] = {box.bed.depth, box.bed.gentle, box.bed.damping, box.bed.rows,
                                      box.bed.keeps};
    const size_t sizes[BED_FIELDS] = {plane, plane, plane, 3 * box.ny * sizeof(double),
                                      2 * (box.nx + box.ny) * sizeof(float)};
    for (int field = 0; field < BED_FIELDS; field++)
        memcpy(fnc_subdomain_field(subdomain, run->device_bed, field), arrays[field], sizes[field]);
    return FNC_OK;
}

int device_add_variants(simulation *run, fnc_subdomain_fn *subdomain_solve,
                        fnc_subdomain_fn *conserve, fnc_subdomain_fn *finish_step) {
    fnc_opencl_program *program;
    int status = device_program_build(run->runtime, source_lines, LINES, &program);
    if (status != FNC_OK || !program)
        return status;
    run->left_out = fnc_opencl_left_out(program);
    if (fnc_opencl_devices(program) == 0)
        return FNC_OK;
    status = fnc_solution_create(run->decomposition, BED_FIELDS, &run->device_bed);
    if (status == FNC_OK)
        status = fnc_for_each_subdomain(run->decomposition, copy_bed, run);
    fnc_subdomain_fn *functions[] = {subdomain_solve, conserve, finish_step};
    fnc_opencl_subdomain_fn *variants[] = {solve_on_device, conserve_on_device,
                                           finish_step_on_device};
    for (size_t i = 0; i < sizeof variants / sizeof *variants && status == FNC_OK; i++)
        status = fnc_opencl_add_variant(run->decomposition, program, functions[i], variants[i]);
    return fnc_agree(run->runtime, status);
}
