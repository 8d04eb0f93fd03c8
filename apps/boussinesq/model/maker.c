#include "apps/boussinesq/model/maker.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

maker_setting wave_maker_settle(const wave_problem *problem) {
    const wave_maker *maker = &problem->maker;
    bool along_y = maker->sends_along_y;
    maker_setting setting = {.shallowest = INFINITY,
                             .spacing = along_y ? problem->dy : problem->dx};
    int64_t line =
                llround((maker->place - (along_y ? problem->y0 : problem->x0)) / setting.spacing),
            wet = 0;
    for (int64_t k = 0; maker->amplitude != 0 && k < (along_y ? problem->nx : problem->ny); k++) {
        double depth = wave_depth(problem, along_y ? k : line, along_y ? line : k);
        if (depth == 0)
            continue;
        setting.depth += (depth - setting.depth) / (double)++wet;
        setting.shallowest = fmin(setting.shallowest, depth);
        setting.deepest = fmax(setting.deepest, depth);
    }
    setting.width =
        fmax(sqrt(WAVE_GRAVITY * setting.depth) * maker->period / 16, 1.5 * setting.spacing);
    return setting;
}

double wave_maker_shape(const wave_problem *problem, const maker_setting *setting, double x_or_y) {
    double distance = x_or_y - problem->maker.place;
    if (problem->is_periodic && !problem->maker.sends_along_y)
        distance = remainder(distance, (double)problem->nx * problem->dx);
    return wave_bell(pow(distance / setting->width, 2));
}

/* NaN above the highest frequency that the equations have. */
static double phase_speed(const wave_problem *problem, double depth, double omega) {
    return sqrt(WAVE_GRAVITY * depth - problem->epsilon * pow(omega * depth, 2) / 3);
}

/* A source whose Fourier transform at the wavenumber k is S makes waves of amplitude S / (2 c_g).
 */
static double pulse_per_metre(const wave_problem *problem, const maker_setting *setting,
                              double omega) {
    double speed = phase_speed(problem, setting->depth, omega), width = setting->width;
    double group_speed = pow(speed, 3) / (WAVE_GRAVITY * setting->depth);
    return 2 * group_speed / (width * sqrt(M_PI) * exp(-pow(omega / speed * width / 2, 2)));
}

double wave_maker_pulse(const wave_problem *problem, const maker_setting *setting, double time) {
    const wave_maker *maker = &problem->maker;
    if (maker->amplitude == 0)
        return 0;
    if (maker->pulses) {
        double place = time / maker->interval, part = place - floor(place);
        if (!(place >= 0 && place < (double)maker->pulse_count - 1))
            return 0;
        const double *pair = maker->pulses + (int64_t)place;
        return (1 - part) * pair[0] + part * pair[1];
    }
    /* It swells over two periods, so that it makes no other waves. */
    double omega = 2 * M_PI / maker->period,
           swell = pow(sin(M_PI / 4 * fmin(time / maker->period, 2)), 2);
    return maker->amplitude * pulse_per_metre(problem, setting, omega) * swell * sin(omega * time);
}

/* The discrete Fourier transform of a power of two of values. It leaves them in bit-reversed order,
 * and its inverse takes them so. */
static void transform(double complex *values, int64_t count, bool inverse) {
    for (int64_t half = inverse ? 1 : count / 2; half >= 1 && half < count;
         half = inverse ? 2 * half : half / 2)
        for (int64_t k = 0; k < half; k++) {
            double complex turn = cexp((inverse ? I : -I) * M_PI * (double)k / (double)half);
            for (double complex *a = values + k; a < values + count; a += 2 * half) {
                double complex first = *a, second = inverse ? a[half] * turn : a[half];
                *a = first + second;
                a[half] = (first - second) * (inverse ? 1 : turn);
            }
        }
}

static int64_t bits_reversed(int64_t index, int64_t count) {
    int64_t reversed = 0;
    for (int64_t bit = 1; bit < count; bit *= 2)
        reversed = 2 * reversed + ((index & bit) != 0);
    return reversed;
}

/* 1 for a wave of over nine cells with kH under 2, and 0 from half again as short. */
static double share_made(const wave_problem *problem, const maker_setting *setting, double omega) {
    double k = omega / phase_speed(problem, setting->depth, omega);
    if (isnan(k))
        return 0;
    double shortness =
        fmax(k * setting->spacing / 0.7, k * setting->depth * sqrt(problem->epsilon) / 2);
    return shortness < 1.5 ? pow(cos(M_PI * fmax(shortness - 1, 0)), 2) : 0;
}

double wave_maker_pulses(const wave_problem *problem, double *heights, int64_t count,
                         double interval) {
    maker_setting setting = wave_maker_settle(problem);
    int64_t padded = 2;
    while (padded < 2 * count)
        padded *= 2;
    double complex *spectrum = calloc(padded, sizeof *spectrum);
    if (!spectrum)
        return NAN;
    for (int64_t i = 0; i < count; i++)
        spectrum[i] = heights[i];
    transform(spectrum, padded, false);
    double energy = 0, lost = 0;
    for (int64_t i = 0; i < padded; i++) {
        double cycles = fabs(remainder((double)bits_reversed(i, padded), (double)padded));
        double omega = 2 * M_PI * cycles / ((double)padded * interval),
               share = share_made(problem, &setting, omega);
        energy += pow(cabs(spectrum[i]), 2);
        lost += pow(cabs(spectrum[i]), 2) * (1 - share * share);
        spectrum[i] *= share > 0 ? share * pulse_per_metre(problem, &setting, omega) : 0;
    }
    transform(spectrum, padded, true);
    for (int64_t i = 0; i < count; i++)
        heights[i] = creal(spectrum[i]) / (double)padded;
    free(spectrum);
    return energy > 0 ? lost / energy : 0;
}
