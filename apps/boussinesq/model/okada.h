/* The uplift over a rectangular fault in an elastic half-space: Y. Okada, Bull. Seism. Soc. Am. 75
 * (1985) 1135, with a Poisson's ratio of 1/4. */
#ifndef APPS_BOUSSINESQ_MODEL_OKADA_H
#define APPS_BOUSSINESQ_MODEL_OKADA_H

/* Metres and radians. The strike is clockwise from north, and the fault dips to its right. */
typedef struct subfault {
    double x, y;  /* of the middle of its bottom edge, in the map's coordinates */
    double depth; /* of that edge */
    double length, width, strike, dip, rake, slip;
} subfault;

/* What is the same at every point. */
typedef struct okada_source {
    subfault plane;
    double sin_strike, cos_strike, sin_dip, cos_dip, strike_slip, dip_slip;
} okada_source;

okada_source okada_prepare(const subfault *plane);

/* At a point this far from the middle of the bottom edge. */
double okada_uplift(const okada_source *source, double east, double north);

#endif
