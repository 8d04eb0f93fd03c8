/* What can be read from a simulation, and the watch for a blow-up. */
#include "apps/boussinesq/subdomains.h"

#include <math.h>
#include <stdlib.h>

typedef void box_reader(const simulation *run, const wave_box *box, double *values);

typedef struct reading {
    const simulation *run;
    box_reader *reader;
} reading;

static int read_box(void *user, fnc_subdomain *subdomain, double *values) {
    const reading *job = user;
    wave_box box;
    int status = subdomain_as_box(job->run, subdomain, &box);
    if (status == FNC_OK)
        job->reader(job->run, &box, values);
    return status;
}

static int reduce_boxes(simulation *run, box_reader *reader, fnc_reduction operation, int64_t count,
                        double *results) {
    return fnc_reduce(run->decomposition, read_box, &(reading){run, reader}, operation, count,
                      results);
}

static void measure_alarm(const simulation *run, const wave_box *box, double *alarm) {
    (void)run;
    *alarm = wave_box_alarm(box);
}

static void find_alarm(const simulation *run, const wave_box *box, double *cell) {
    *cell = (double)wave_box_find_alarm(box, run->alarm);
}

static int explain_blow_up(const simulation *run) {
    const wave_problem *problem = run->model.problem;
    double x = NAN, y = NAN, time = (double)run->state.steps * run->dt;
    simulation_blow_up_place(run, &x, &y);
    double depth = wave_depth(problem, run->blow_up % problem->nx, run->blow_up / problem->nx);
    const char *cause = "the waves grew without bound";
    const char *remedy = "a shorter time step, a larger --fade-depth or a lower wave";
    if (run->alarm < 1) {
        cause = "the solver did not converge";
        remedy = "a shorter time step, a lower wave or a wider overlap";
    } else if (problem->alpha * WAVE_MOST_GROWTH * wave_scale(&run->model) > depth) {
        cause = "a trough reached the sea bed, and the model has no drying";
        remedy = "a larger --fade-depth, a lower wave or a shorter time step";
    }
    fnc_fail("the run blew up at t = %.6g s, at x = %.6g m, y = %.6g m, in water %.3g m deep: %s. "
             "Try %s",
             time, x, y, depth, cause, remedy);
    return FNC_ERROR_NUMERICAL;
}

int simulation_note_outcome(simulation *run, wave_outcome outcome) {
    if (outcome == WAVE_CHANGED)
        run->changed = true;
    return outcome == WAVE_DIVERGED ? fnc_fail("the solver diverged") : FNC_OK;
}

int simulation_note_alarm(double alarm) {
    return alarm < 1 ? FNC_OK : fnc_fail("the waves blew up");
}

int simulation_watch(simulation *run, int status) {
    if (status != FNC_ERROR_NUMERICAL && status != FNC_ERROR_CALLBACK)
        return status;
    if (fnc_agree(run->runtime, run->device_failed ? status : FNC_OK))
        return status;
    status = reduce_boxes(run, measure_alarm, FNC_MAX, 1, &run->alarm);
    if (status != FNC_OK)
        return status;
    double cell;
    status = reduce_boxes(run, find_alarm, FNC_MAX, 1, &cell);
    if (status != FNC_OK)
        return status;
    run->blow_up = (int64_t)cell;
    return explain_blow_up(run);
}

bool simulation_blow_up_place(const simulation *run, double *x, double *y) {
    if (!run || run->blow_up < 0)
        return false;
    const wave_problem *problem = run->model.problem;
    *x = wave_x(problem, run->blow_up % problem->nx);
    *y = wave_y(problem, run->blow_up / problem->nx);
    return true;
}

const simulation_state *simulation_current_state(const simulation *run) {
    return &run->state;
}

const char *simulation_device_left_out(const simulation *run) {
    return run->left_out;
}

static void read_gauges(const simulation *run, const wave_box *box, double *heights) {
    const wave_problem *problem = run->model.problem;
    for (int64_t i = 0; i < problem->gauge_count; i++)
        heights[i] = wave_box_gauge(box, &problem->gauges[i]);
}

int simulation_read_gauges(simulation *run, double *heights) {
    int64_t count = run->model.problem->gauge_count;
    return count > 0 ? reduce_boxes(run, read_gauges, FNC_SUM, count, heights) : FNC_OK;
}

static void add_volumes(const simulation *run, const wave_box *box, double *volumes) {
    (void)run;
    wave_box_add_volumes(box, volumes);
}

int simulation_volumes(simulation *run, double volumes[2]) {
    return reduce_boxes(run, add_volumes, FNC_SUM, 2, volumes);
}

int simulation_mass_drift(simulation *run, double *drift) {
    double volumes[2] = {0};
    int status = simulation_volumes(run, volumes);
    double change = fabs(volumes[0] - run->state.initial_volume);
    double scale =
        run->state.initial_displacement > 0 ? run->state.initial_displacement : volumes[1];
    *drift = change == 0 ? 0 : change / scale;
    return status;
}

static void keep_own_cells(const wave_model *model, simulation_field field, const double *ringed,
                           double *values) {
    const wave_problem *problem = model->problem;
    int64_t width = subdomains_points(model, 0);
    ringed += subdomains_offset(model, 0) + width * subdomains_offset(model, 1);
    for (int64_t j = 0; j < problem->ny; j++)
        for (int64_t i = 0; i < problem->nx; i++) {
            double value = ringed[i + width * j];
            bool is_missing =
                wave_depth(problem, i, j) == 0 || (field == SIMULATION_ARRIVAL_TIME && value < 0);
            values[i + problem->nx * j] = is_missing ? NAN : value;
        }
}

int simulation_gather(simulation *run, simulation_field field, double *values) {
    bool receives = fnc_rank(run->runtime) == 0;
    double *ringed =
        receives ? malloc(fnc_decomposition_points(run->decomposition) * sizeof(double)) : NULL;
    int status = fnc_agree(run->runtime,
                           receives && !ringed ? fnc_fail("no memory to gather a field") : FNC_OK);
    if (status == FNC_OK && field == SIMULATION_SURFACE)
        status = fnc_gather(run->eta, 0, ringed);
    else if (status == FNC_OK)
        status = fnc_gather(
            run->records, field == SIMULATION_MAX_HEIGHT ? RECORD_HIGHEST : RECORD_ARRIVAL, ringed);
    if (status == FNC_OK && ringed)
        keep_own_cells(&run->model, field, ringed, values);
    free(ringed);
    return status;
}
