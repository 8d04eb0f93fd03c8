/* Boussinesq waves in parallel: the serial model, run on the library's subdomains.
 *
 * Calls that return a status are collective. They give 0, or the same error on every rank with
 * its reason in fnc_error_message(). Every rank passes the same problem, arrays included. */
#ifndef BOUSSINESQ_SIMULATION_H
#define BOUSSINESQ_SIMULATION_H

#include "apps/boussinesq/model/surround.h"
#include "apps/common/simd/kernel.h"

#include <funcentric.h>

/* Zero asks for the default, which depends on the problem alone. */
typedef struct simulation_settings {
    double dt;             /* seconds */
    int64_t subdomains[2]; /* along x and y */
    int64_t overlap;       /* cells */
    double tolerance;      /* the residual allowed in any cell, relative to `height` */
    simd_kernel kernel;    /* from simd_kernel_choose; has no default */

    /* Found by simulation_resolve. */
    double height, max_depth; /* wave_initial_height and wave_max_depth */
    wave_surround around;
} simulation_settings;

/* With the fields, all that carries from one step to the next. The same on every rank. */
typedef struct simulation_state {
    int64_t steps;                                       /* the time is steps * dt */
    int64_t continuity_iterations, bernoulli_iterations; /* Schwarz iterations so far */
    double initial_volume, initial_displacement;         /* the integrals of eta and |eta|, m^3 */
} simulation_state;

/* Each is NaN on land. */
typedef enum simulation_field {
    SIMULATION_SURFACE,     /* m */
    SIMULATION_MAX_HEIGHT,  /* the highest surface so far, m */
    SIMULATION_ARRIVAL_TIME /* s; NaN where no wave has arrived */
} simulation_field;

typedef struct simulation simulation;

/* Local. Fills in the defaults, and refuses a problem or settings that cannot work, such as an
 * unstable dt or a grid without water, with a message for the user. */
int simulation_resolve(const wave_problem *problem, simulation_settings *settings);

/* Local. The bytes that all ranks together will allocate, given resolved settings. */
double simulation_bytes(const wave_problem *problem, const simulation_settings *settings);

/* Starts at time 0, with resolved settings. The problem must outlive the simulation. */
int simulation_create(fnc_runtime *runtime, const wave_problem *problem,
                      const simulation_settings *settings, simulation **result);

/* Advances by dt. A blow-up is an error whose message has the place, the time and a remedy. */
int simulation_step(simulation *run);

/* Local. After a blow-up, gives its place in the problem's metres; otherwise returns false. */
bool simulation_blow_up_place(const simulation *run, double *x, double *y);

/* Local. */
const simulation_state *simulation_current_state(const simulation *run);

/* Local. NULL, or which OpenCL device could not be used and why. */
const char *simulation_device_left_out(const simulation *run);

/* The surface at each of the problem's gauges, on every rank. */
int simulation_read_gauges(simulation *run, double *heights);

/* Fills nx * ny values on rank 0. The other ranks may pass NULL. */
int simulation_gather(simulation *run, simulation_field field, double *values);

/* |change in the volume of water| / the initial integral of |eta|, or over the present one if the
 * water began still. Open sides and a wave maker change the volume. */
int simulation_mass_drift(simulation *run, double *drift);

/* Collective. Sets *run to NULL, which it may already be. */
void simulation_destroy(simulation **run);

#endif
