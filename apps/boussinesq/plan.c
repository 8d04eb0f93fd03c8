#include "plan.h"

#include <math.h>

#define MOST_STEPS 1e12

/* By default the surfaces fill about 100 MB at most. */
#define DEFAULT_FRAME_VALUES 2.5e7
#define FEWEST_DEFAULT_FRAMES 4.0
#define MOST_DEFAULT_FRAMES 60.0

static double given_or_zero(double value) {
    return isnan(value) ? 0 : value;
}

static int64_t count_or_zero(int64_t value) {
    return value == OPTION_UNSET ? 0 : value;
}

/* The steps that cover a time, forgiving the rounding in such as 0.3 / 0.1. */
static double steps_for(double seconds, double dt) {
    return ceil(seconds / dt * (1 - 1e-12));
}

/* For a long wave at the mean depth, along the longer side, to two digits. */
static double crossing_time(const wave_problem *problem) {
    double sum = 0, wet = 0;
    for (int64_t j = 0; j < problem->ny; j++) {
        for (int64_t i = 0; i < problem->nx; i++) {
            double depth = wave_depth(problem, i, j);
            sum += depth;
            wet += depth > 0;
        }
    }
    double length = fmax((double)problem->nx * problem->dx, (double)problem->ny * problem->dy);
    double seconds = length / sqrt(WAVE_GRAVITY * sum / wet);
    double unit = pow(10, floor(log10(seconds)) - 1);
    return unit * ceil(seconds / unit);
}

/* A default step is shortened so that the surfaces, or else the end, fall on the times asked for.
 */
static double fitted_dt(const wave_request *request, double dt) {
    double span = fmin(request->output_every, request->duration);
    return isnan(span) || !isnan(request->dt) ? dt : span / steps_for(span, dt);
}

static int64_t frame_stride(const wave_request *request, const wave_problem *problem,
                            const wave_plan *plan) {
    double frames = floor(DEFAULT_FRAME_VALUES / (double)(problem->nx * problem->ny));
    frames = fmin(fmax(frames, FEWEST_DEFAULT_FRAMES), MOST_DEFAULT_FRAMES);
    double stride = isnan(request->output_every) ? ceil((double)plan->steps / frames)
                                                 : round(request->output_every / plan->settings.dt);
    return (int64_t)fmin(fmax(stride, 1), MOST_STEPS);
}

int plan_make(wave_request *request, const wave_problem *problem, simd_kernel kernel,
              wave_plan *plan) {
    plan->settings = (simulation_settings){.dt = given_or_zero(request->dt),
                                           .subdomains = {count_or_zero(request->subdomains[0]),
                                                          count_or_zero(request->subdomains[1])},
                                           .overlap = count_or_zero(request->overlap),
                                           .tolerance = given_or_zero(request->tolerance),
                                           .kernel = kernel};
    simulation_settings *settings = &plan->settings;
    if (simulation_resolve(problem, settings))
        return FNC_ERROR_ARGUMENT;
    if (request->steps == OPTION_UNSET && isnan(request->duration))
        request->duration = crossing_time(problem);
    settings->dt = fitted_dt(request, settings->dt);
    double steps = request->steps == OPTION_UNSET ? steps_for(request->duration, settings->dt)
                                                  : (double)request->steps;
    if (!(steps <= MOST_STEPS))
        return fnc_fail("%g s would take %.3g steps of %.3g s; shorten --duration",
                        request->duration, steps, settings->dt);
    request->steps = plan->steps = (int64_t)steps;
    plan->frame_stride = frame_stride(request, problem, plan);

    request->dt = settings->dt;
    request->duration = steps * settings->dt;
    request->output_every = (double)plan->frame_stride * settings->dt;
    request->subdomains[0] = settings->subdomains[0];
    request->subdomains[1] = settings->subdomains[1];
    request->overlap = settings->overlap;
    request->tolerance = settings->tolerance;
    return 0;
}
