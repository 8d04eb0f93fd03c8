/* The numerical settings: their defaults, their limits, and the memory that they take. */
#include "apps/boussinesq/subdomains.h"

#include <inttypes.h>
#include <math.h>

/* The solver's seven floats a cell then fit a 1 MB cache, overlap included. */
enum { BOX_SIDE = 128 };

static const double default_tolerance = 1e-8, least_tolerance = 1e-14;

static bool is_size(double value) {
    return isfinite(value) && value >= 0;
}

static int check_problem(const wave_problem *problem) {
    if (problem->nx < 1 || problem->ny < 1 || !(problem->dx > 0 && problem->dy > 0) ||
        !isfinite(problem->dx * problem->dy))
        return fnc_fail("the grid needs at least one cell, of positive size");
    if (!is_size(problem->alpha) || !is_size(problem->epsilon))
        return fnc_fail("alpha and epsilon cannot be negative");
    if (!is_size(problem->min_depth) || !is_size(problem->absorber_width))
        return fnc_fail("the minimum depth and the absorbing layer's width cannot be negative");
    if (problem->hump.height != 0 && !(problem->hump.radius > 0))
        return fnc_fail("the hump needs a positive radius");
    maker_setting maker = wave_maker_settle(problem);
    if (!isfinite(wave_maker_pulse(problem, &maker, 1)))
        return fnc_fail("the wave maker must stand in water that can carry waves of its period");
    for (int64_t i = 0; i < problem->gauge_count; i++)
        if (!wave_is_wet(problem, problem->gauges[i].x, problem->gauges[i].y))
            return fnc_fail("gauge %s is on land or outside the grid", problem->gauges[i].name);
    return FNC_OK;
}

static int resolve_dt(const wave_problem *problem, double *dt) {
    if (!is_size(*dt))
        return fnc_fail("the time step must be positive");
    if (*dt == 0) {
        *dt = wave_default_dt(problem);
        return FNC_OK;
    }
    double limit = wave_dt_limit(problem);
    if (*dt > limit)
        return fnc_fail("a time step of %g s is unstable on this grid: the limit is %.4g s, and "
                        "the default %.4g s",
                        *dt, limit, wave_default_dt(problem));
    return FNC_OK;
}

/* A narrow grid gets long boxes, so that each is still worth a task. */
static int64_t default_parts(int64_t along, int64_t across) {
    int64_t side = across < BOX_SIDE ? BOX_SIDE * BOX_SIDE / across : BOX_SIDE;
    return (along + side - 1) / side;
}

/* An error at a box's edge fades by e every H / sqrt(3) metres, so to 2e-4 in 5 H. Past an
 * eighth of a box, more iterations are cheaper than more overlap. */
static int64_t default_overlap(const wave_problem *problem, const simulation_settings *settings) {
    double cells = 5 * sqrt(problem->epsilon) * settings->max_depth / wave_finest_spacing(problem);
    double side = fmax(problem->nx / (double)settings->subdomains[0],
                       problem->ny / (double)settings->subdomains[1]);
    return (int64_t)fmax(ceil(fmin(cells, fmax(side, BOX_SIDE) / 8)), 3);
}

static int resolve_boxes(const wave_problem *problem, simulation_settings *settings) {
    const int64_t cells[] = {wave_all_cells(problem, &settings->around, 0),
                             wave_all_cells(problem, &settings->around, 1)};
    for (int axis = 0; axis < 2; axis++) {
        int64_t *parts = &settings->subdomains[axis];
        if (*parts == 0)
            *parts = default_parts(cells[axis], cells[1 - axis]);
        if (*parts < 0 || *parts > cells[axis])
            return fnc_fail("%" PRId64 " cells along %c cannot make %" PRId64 " subdomains",
                            cells[axis], axis ? 'y' : 'x', *parts);
    }
    if (settings->overlap == 0)
        settings->overlap = default_overlap(problem, settings);
    return settings->overlap > 0 ? FNC_OK : fnc_fail("the overlap must be at least one cell");
}

static int resolve(const wave_problem *problem, simulation_settings *settings) {
    if (check_problem(problem))
        return FNC_ERROR_ARGUMENT;
    settings->max_depth = wave_max_depth(problem);
    settings->height = wave_initial_height(problem);
    if (settings->max_depth == 0)
        return fnc_fail("the grid has no water");
    if (!isfinite(settings->max_depth + settings->height))
        return fnc_fail("the depth and the initial surface must be finite");
    settings->around = wave_surround_of(problem);
    if (settings->tolerance == 0)
        settings->tolerance = default_tolerance;
    if (!(settings->tolerance >= least_tolerance && settings->tolerance < 1))
        return fnc_fail("the tolerance must be at least %g and below 1", least_tolerance);
    return resolve_dt(problem, &settings->dt) || resolve_boxes(problem, settings);
}

int simulation_resolve(const wave_problem *problem, simulation_settings *settings) {
    return resolve(problem, settings) ? FNC_ERROR_ARGUMENT : FNC_OK;
}

/* The cells along one axis, counted once for each box that holds them. */
static double held_cells(int64_t cells, int64_t parts, int64_t overlap) {
    return fmin(cells + 2 + 2.0 * overlap * (parts - 1), (cells + 2.0) * parts);
}

double simulation_bytes(const wave_problem *problem, const simulation_settings *settings) {
    /* eta, psi and the right-hand side, then the rest. */
    enum { DOUBLES = 3 + FLOW_FIELDS + RECORD_FIELDS, BED_FLOATS = 3, SOLVER_FLOATS = 7 };
    int64_t nx = wave_all_cells(problem, &settings->around, 0),
            ny = wave_all_cells(problem, &settings->around, 1);
    double own = (nx + 2.0) * (ny + 2.0),
           doubles = DOUBLES + wave_has_layers(&settings->around) * LAYER_FIELDS;
    double held = held_cells(nx, settings->subdomains[0], settings->overlap) *
                  held_cells(ny, settings->subdomains[1], settings->overlap);
    double box = held / settings->subdomains[0] / settings->subdomains[1];
    double exchanged = 2 * (held - own), gathered = own;
    return (doubles * held + exchanged + gathered) * sizeof(double) +
           (BED_FLOATS * held + SOLVER_FLOATS * box) * sizeof(float);
}
