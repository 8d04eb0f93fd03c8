/* The two equations at one cell or face, by centred differences. Nothing is stored: the
 * coefficients are recomputed from the bed, in the single precision that it has.
 *
 * This is both C and OpenCL C. stencil.h and device_box.cl each define what it needs. */

/* Constants for the faces along x or y. */
typedef struct axis {
    int64_t next;                     /* from a cell to the one beyond its face */
    IN_MEMORY const double *velocity; /* across that face */
    double per_spacing;               /* 1/m */
    float dispersion;                 /* epsilon / (24 spacing^2) */
    double advection;                 /* alpha dt / (4 spacing) */
} axis;

/* A private copy of the box, which the compiler can see that no store changes. */
typedef struct scheme {
    wave_box box;
    axis x, y;
    double alpha, epsilon;
} scheme;

SIMD_INLINE axis axis_of(const scheme *s, int64_t next, IN_MEMORY const double *velocity,
                         double spacing) {
    return (axis){next, velocity, 1 / spacing, s->epsilon / (24 * spacing * spacing),
                  s->alpha * s->box.dt / (4 * spacing)};
}

/* `value`, or 0 if the depth is that of land. A branch here would keep loops from vectorising. */
SIMD_INLINE float if_wet(float depth, float value) {
    union {
        float number;
        int32_t bits;
    } result = {value};
    result.bits &= -(int32_t)(depth > 0);
    return result.number;
}

/* H_n - H_k, or 0 if either is land. */
SIMD_INLINE float depth_step(const scheme *s, int64_t k, int64_t n) {
    float here = s->box.bed.depth[k], there = s->box.bed.depth[n];
    return if_wet(here < there ? here : there, there - here);
}

/* epsilon H grad H / (6 spacing) on the face from k to n, with its weight. */
SIMD_INLINE float slope_drift(const scheme *s, const axis *a, int64_t k, int64_t n) {
    const wave_bed *bed = &s->box.bed;
    return a->dispersion * (bed->gentle[k] + bed->gentle[n]) * (bed->depth[k] + bed->depth[n]) *
           depth_step(s, k, n);
}

/* The coefficient of the neighbour on one side (+1 or -1) of cell k, in
 *   continuity  eta + div((epsilon H grad H / 6 + alpha dt u / 2) eta)
 *   Bernoulli   psi - epsilon H (div(H grad psi) / 3 + grad H . grad psi / 6)
 *                   + alpha dt u . grad psi / 2
 * The last term makes u.u the product of the old and the new velocity, which is second order. */
SIMD_INLINE double neighbour_term(const scheme *s, wave_equation equation, const axis *a, int64_t k,
                                  int side) {
    int64_t n = k + side * a->next;
    double outflow = side > 0 ? a->advection * a->velocity[k] : -a->advection * a->velocity[n];
    if (equation == WAVE_CONTINUITY)
        return -0.5F * slope_drift(s, a, k, n) - outflow;
    const wave_bed *bed = &s->box.bed;
    float here = bed->depth[k], there = bed->depth[n];
    float sum = 4 * (here + there) + (bed->gentle[k] + bed->gentle[n]) * (there - here);
    return if_wet(there, a->dispersion * here * sum) - outflow;
}

/* diagonal x - west x_west - east x_east - south x_south - north x_north = right - residual */
typedef struct stencil {
    double west, east, south, north, diagonal, residual;
} stencil;

/* The absorbing layers damp by the trapezoidal rule, which gives this factor. */
SIMD_INLINE double half_damping(const scheme *s, int64_t k) {
    return 0.5 * s->box.dt * s->box.bed.damping[k];
}

SIMD_INLINE stencil stencil_at(const scheme *s, wave_equation equation, int64_t k) {
    IN_MEMORY const double *x = (equation == WAVE_CONTINUITY ? s->box.eta : s->box.psi) + k;
    stencil c = {.west = neighbour_term(s, equation, &s->x, k, -1),
                 .east = neighbour_term(s, equation, &s->x, k, 1),
                 .south = neighbour_term(s, equation, &s->y, k, -1),
                 .north = neighbour_term(s, equation, &s->y, k, 1)};
    double sum = (c.west + c.east) + (c.south + c.north);
    c.diagonal = equation == WAVE_CONTINUITY ? 1 + half_damping(s, k) - sum : 1 + sum;
    c.residual = (s->box.right[k] - c.diagonal * x[0]) + (c.west * x[-1] + c.east * x[1]) +
                 (c.south * x[-s->y.next] + c.north * x[s->y.next]);
    return c;
}

/* A residual within the rounding error of its own terms counts as none. */
SIMD_INLINE double excess_at(const scheme *s, wave_equation equation, int64_t k) {
    stencil c = stencil_at(s, equation, k);
    double x = equation == WAVE_CONTINUITY ? s->box.eta[k] : s->box.psi[k];
    return fabs(c.residual) - 2e-15 * fabs(c.diagonal * x);
}

/* One axis's part of H grad H . u in cell k, with its weight, in m^2/s. */
SIMD_INLINE double climb(const scheme *s, const axis *a, int64_t k) {
    int64_t before = k - a->next;
    double sum = depth_step(s, k, k + a->next) * a->velocity[k] +
                 depth_step(s, before, k) * a->velocity[before];
    return 0.5 * a->per_spacing * (s->box.bed.gentle[k] * s->box.bed.depth[k]) * sum;
}

/* The known part of what crosses the face after cell k in a step, as a height in m. `sideways` is
 * the other axis's climb on that face. */
SIMD_INLINE double known_transport(const scheme *s, const axis *a, int64_t k, double sideways) {
    const wave_bed *bed = &s->box.bed;
    int64_t n = k + a->next;
    double u = a->velocity[k], eta = 0.5 * (s->box.eta[k] + s->box.eta[n]);
    double depth = 0.5F * (bed->depth[k] + bed->depth[n]);
    double slope = a->per_spacing * depth_step(s, k, n);
    double weighted = 0.5F * (bed->gentle[k] * bed->depth[k] + bed->gentle[n] * bed->depth[n]);
    double flux = (depth + 0.5 * s->alpha * eta) * u -
                  s->epsilon / 3 * slope * (weighted * slope * u + sideways);
    return s->box.dt * a->per_spacing * flux - slope_drift(s, a, k, n) * eta;
}

/* -g eta - alpha u.u / 2, in m^2/s^2. */
SIMD_INLINE double bernoulli_right(const scheme *s, int64_t k) {
    double west = s->box.u[k - 1], east = s->box.u[k];
    double south = s->box.v[k - s->y.next], north = s->box.v[k];
    return -WAVE_GRAVITY * s->box.eta[k] -
           0.25 * s->alpha * ((east * east + west * west) + (north * north + south * south));
}

/* u_t = grad psi - damping u. Damping u and eta alike leaves the water's impedance unchanged, so
 * an absorbing layer reflects nothing that meets it head on. */
SIMD_INLINE double next_velocity(const scheme *s, const axis *a, int64_t k) {
    const wave_bed *bed = &s->box.bed;
    int64_t n = k + a->next;
    float damping = (float)(s->box.dt / 4) * (bed->damping[k] + bed->damping[n]);
    float shallower = bed->depth[k] < bed->depth[n] ? bed->depth[k] : bed->depth[n];
    float weight = shallower > 0 ? 1 / (1 + damping) : 0;
    double push = s->box.dt * a->per_spacing * (s->box.psi[n] - s->box.psi[k]);
    return weight * ((1 - damping) * a->velocity[k] + push);
}
