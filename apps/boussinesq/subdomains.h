/* Where a simulation keeps its state, and how a subdomain becomes a box for the serial model.
 * The library's grid is the problem's with the cells beyond its open sides, and a ring of land
 * round that, so every box has a boundary. A periodic grid has no ring along x. */
#ifndef BOUSSINESQ_SUBDOMAINS_H
#define BOUSSINESQ_SUBDOMAINS_H

#include "apps/boussinesq/model/box.h"
#include "apps/boussinesq/simulation.h"

#include <stdatomic.h>

enum { FLOW_U, FLOW_V, FLOW_FIELDS };
enum { LAYER_SPLIT, LAYER_LAG, LAYER_FIELDS };
enum { RECORD_HIGHEST, RECORD_ARRIVAL, RECORD_FIELDS };

struct simulation {
    fnc_runtime *runtime;
    fnc_decomposition *decomposition;
    wave_model model;
    const wave_kernel *kernel;
    double dt;

    /* All that carries from one step to the next. */
    simulation_state state;
    fnc_solution *eta, *psi, *flow, *records;
    fnc_solution *layers; /* NULL unless a side has a matched layer */

    /* The solve in progress. */
    wave_equation equation;
    double step_length;
    fnc_solution *right;
    atomic_bool changed; /* a subdomain of this rank has, in this iteration */

    /* Only with OpenCL devices. */
    fnc_solution *device_bed;
    const char *left_out;
    atomic_bool device_failed;

    double alarm;    /* the largest wave_alarm, once a run has failed */
    int64_t blow_up; /* the cell that has it, or -1 */
};

/* Collective. Makes the decomposition and the fields, all zero. */
int subdomains_create(simulation *run, const simulation_settings *settings);

/* Where the problem's first cell is in the library's grid, and that grid's size. */
int64_t subdomains_offset(const wave_model *model, int axis);
int64_t subdomains_points(const wave_model *model, int axis);

/* For a callback; the box lasts until it returns. */
int subdomain_as_box(const simulation *run, fnc_subdomain *subdomain, wave_box *box);

/* Collective. One Schwarz solve. It gives FNC_ERROR_NUMERICAL if it does not converge. */
int simulation_solve(simulation *run, wave_equation equation);

/* For a callback: what it returns after a solve, and after recording with this wave_alarm. */
int simulation_note_outcome(simulation *run, wave_outcome outcome);
int simulation_note_alarm(double alarm);

/* Collective. Passes `status` on. If a solve failed or the waves blew up, it gives the place, the
 * time and a remedy. */
int simulation_watch(simulation *run, int status);

/* Collective. The integrals of eta and |eta|. */
int simulation_volumes(simulation *run, double volumes[2]);

#endif
