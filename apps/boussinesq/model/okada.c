#include "apps/boussinesq/model/okada.h"

#include <math.h>
#include <stdbool.h>

/* mu / (lambda + mu) */
static const double rigidity_share = 0.5;

okada_source okada_prepare(const subfault *plane) {
    return (okada_source){*plane,
                          sin(plane->strike),
                          cos(plane->strike),
                          sin(plane->dip),
                          cos(plane->dip),
                          plane->slip * cos(plane->rake),
                          plane->slip * sin(plane->rake)};
}

/* r + side, without the cancellation where `side` is near -r. */
static double plus_radius(double r, double side, double others_squared) {
    return side >= 0 ? r + side : others_squared / (r - side);
}

/* One corner's part of Okada's equations 25 and 26, in his symbols. */
static double corner(const okada_source *source, double xi, double eta, double q) {
    double sine = source->sin_dip, cosine = source->cos_dip;
    double r = sqrt(xi * xi + eta * eta + q * q), x = hypot(xi, q), d = eta * sine - q * cosine;
    double r_eta = plus_radius(r, eta, x * x), r_xi = plus_radius(r, xi, eta * eta + q * q);
    bool is_vertical = fabs(cosine) < 1e-6;
    double i4 = is_vertical ? -q / (r + d) : (log(r + d) - sine * log(r_eta)) / cosine;
    double i5_cosine =
        is_vertical
            ? 0
            : 2 * atan((eta * (x + q * cosine) + x * (r + x) * sine) / (xi * (r + x) * cosine));
    return source->strike_slip *
               (d * q / (r * r_eta) + q * sine / r_eta + rigidity_share * i4 * sine) +
           source->dip_slip * (d * q / (r * r_xi) + sine * atan(xi * eta / (q * r)) -
                               rigidity_share * i5_cosine * sine);
}

/* His equations 8 and 9, for a point at the depth d. */
static double point_source(const okada_source *source, double x, double y, double d) {
    double sine = source->sin_dip, cosine = source->cos_dip;
    double p = y * cosine + d * sine, q = y * sine - d * cosine, r2 = x * x + y * y + d * d,
           r = sqrt(r2);
    double near = 3 * d * q / (r2 * r2 * r), far = (2 * r + d) / (r2 * r * (r + d) * (r + d));
    double i4 = -rigidity_share * x * y * far,
           i5 = rigidity_share * (1 / (r * (r + d)) - x * x * far);
    return source->strike_slip * (near * x + i4 * sine) +
           source->dip_slip * (near * p - i5 * sine * cosine);
}

/* The formulas have removable singularities where xi or q is 0. */
static double off_zero(double metres) {
    return fabs(metres) < 1e-3 ? 1e-3 : metres;
}

double okada_uplift(const okada_source *source, double east, double north) {
    /* From this many sizes away, a fault acts as a point to a part in 1000 of its small effect. */
    enum { FAR = 12 };
    const subfault *plane = &source->plane;
    double x = east * source->sin_strike + north * source->cos_strike;
    double y = north * source->sin_strike - east * source->cos_strike;
    double length = plane->length, width = plane->width;
    if (x * x + y * y > FAR * FAR * (length * length + width * width) / 2)
        return -length * width / (2 * M_PI) *
               point_source(source, x, y - width / 2 * source->cos_dip,
                            plane->depth - width / 2 * source->sin_dip);
    double p = y * source->cos_dip + plane->depth * source->sin_dip;
    double q = off_zero(y * source->sin_dip - plane->depth * source->cos_dip);
    double behind = off_zero(x + length / 2), ahead = off_zero(x - length / 2);
    return -(corner(source, behind, p, q) - corner(source, behind, p - width, q) -
             corner(source, ahead, p, q) + corner(source, ahead, p - width, q)) /
           (2 * M_PI);
}
