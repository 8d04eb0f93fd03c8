/* The wave maker adds and removes water along a line. */
#ifndef APPS_BOUSSINESQ_MODEL_MAKER_H
#define APPS_BOUSSINESQ_MODEL_MAKER_H

#include "apps/boussinesq/model/problem.h"

/* What follows from a maker and the bed under it. */
typedef struct maker_setting {
    double depth, shallowest, deepest; /* the mean and the extremes along the line; 0 on land */
    double spacing, width;             /* of the cells across the line, and of the source */
} maker_setting;

maker_setting wave_maker_settle(const wave_problem *problem);

/* Water is added at shape * pulse, in m/s. The pulse is NaN if the maker stands on land, or the
 * equations have no wave of its period. */
double wave_maker_shape(const wave_problem *problem, const maker_setting *setting, double x_or_y);
double wave_maker_pulse(const wave_problem *problem, const maker_setting *setting, double time);

/* Turns evenly spaced heights into the pulses that make them at the maker's line, in place. Returns
 * the share of their energy in waves too short to be made, or NaN without memory. */
double wave_maker_pulses(const wave_problem *problem, double *heights, int64_t count,
                         double interval);

#endif
