/* The options of `funcentric boussinesq`. */
#ifndef APPS_BOUSSINESQ_REQUEST_H
#define APPS_BOUSSINESQ_REQUEST_H

#include "apps/common/options.h"
#include "input/raster.h"
#include "model/problem.h"

typedef struct side_choice {
    bool given, open[WAVE_SIDES];
} side_choice;

/* What is not given is NULL, NaN or OPTION_UNSET until it is settled. */
typedef struct wave_request {
    const char *bathymetry, *case_name, *surface, *surface_variable, *gauges;
    const char *fault, *fault_point, *maker, *maker_series;
    raster_settings reading;
    double crop[4], no_data, hump[4], maker_wave[2], spacing[2];
    int64_t grid[2], steps, subdomains[2], overlap;
    double duration, dt, output_every, tolerance;
    double alpha, epsilon, min_depth, fade_depth, absorber_width, arrival_height;
    side_choice sides;
    bool plane, keep_lakes;
} wave_request;

extern const char *const wave_side_names[WAVE_SIDES];

/* The offsets refer to a wave_request. */
extern const option_spec wave_options[];

/* Refuses options that contradict each other. */
int request_check(const wave_request *request);

#endif
