/* The two equations at one cell or face, by centred differences. Nothing is stored: the
 * coefficients are recomputed from the bed, in the single precision that it has.
 *
 * This is both C and OpenCL C. stencil.h and device_box.cl each define what it needs. */

/* Constants for the faces along x or y, in one row. */
typedef struct axis {
    int64_t next;                     /* from a cell to the one beyond its face */
    IN_MEMORY const double *velocity; /* across that face */
    double per_spacing;               /* 1/m */
    float dispersion;                 /* epsilon / (24 spacing^2) */
    double advection;                 /* alpha dt / (4 spacing) */
    /* The rest is for a general model. */
    bool is_x;
    double before, after; /* the faces' lengths over the cell's width */
    IN_MEMORY const float *cell_keeps,
        *face_keeps; /* along x from the row's start; along y its own */
} axis;

/* A private copy of the box, which the compiler can see that no store changes. */
typedef struct scheme {
    wave_box box;
    axis x, y;
    double alpha, epsilon, dx;
    bool is_general; /* a constant on the CPU, so that a plain model pays nothing */
    float per_fade_depth;
    int64_t row_start;
} scheme;

SIMD_INLINE axis axis_of(const scheme *s, bool is_x, double spacing) {
    return (axis){.next = is_x ? 1 : s->box.nx,
                  .velocity = is_x ? s->box.u : s->box.v,
                  .per_spacing = 1 / spacing,
                  .dispersion = s->epsilon / (24 * spacing * spacing),
                  .advection = s->alpha * s->box.dt / (4 * spacing),
                  .is_x = is_x,
                  .before = 1,
                  .after = 1};
}

/* The scheme for the cells of row j, and the faces after them. */
SIMD_INLINE scheme on_row(scheme s, int64_t j) {
    if (!s.is_general)
        return s;
    IN_MEMORY const double *row = s.box.bed.rows + 3 * j;
    s.row_start = s.box.nx * j;
    s.x = axis_of(&s, true, s.dx * row[0]);
    s.x.cell_keeps = s.box.bed.keeps;
    s.x.face_keeps = s.x.cell_keeps + s.box.nx;
    s.y.cell_keeps = s.x.face_keeps + s.box.nx + j;
    s.y.face_keeps = s.y.cell_keeps + s.box.ny;
    s.y.before = row[1];
    s.y.after = row[2];
    return s;
}

/* 1 / (1 + sigma dt / 2), which is what the trapezoidal rule makes of a matched layer's stretch. */
SIMD_INLINE float cell_keep(const scheme *s, const axis *a, int64_t k) {
    return a->cell_keeps[a->is_x ? k - s->row_start : 0];
}

SIMD_INLINE float face_keep(const scheme *s, const axis *a, int64_t k, int side) {
    return a->face_keeps[(a->is_x ? k - s->row_start : 0) - (side < 0)];
}

/* wave_nonlinear_share, in single precision. */
SIMD_INLINE float wave_faded(float depth, float per_fade_depth) {
    float ratio = depth * per_fade_depth;
    ratio = ratio < 1 ? ratio : 1;
    return ratio * ratio;
}

/* A nonlinear term on the face from k to n, faded by the shallower cell. */
SIMD_INLINE double faded(const scheme *s, int64_t k, int64_t n, double term) {
    float here = s->box.bed.depth[k], there = s->box.bed.depth[n];
    return s->is_general ? wave_faded(here < there ? here : there, s->per_fade_depth) * term : term;
}

/* A term on one side (+1 or -1) of a cell, weighted by that face's length. */
SIMD_INLINE double on_face(const scheme *s, const axis *a, int side, double term) {
    return s->is_general && !a->is_x ? (side > 0 ? a->after : a->before) * term : term;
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
    outflow = faded(s, k, n, outflow);
    if (equation == WAVE_CONTINUITY)
        return on_face(s, a, side, -0.5F * slope_drift(s, a, k, n) - outflow);
    const wave_bed *bed = &s->box.bed;
    float here = bed->depth[k], there = bed->depth[n];
    float sum = 4 * (here + there) + (bed->gentle[k] + bed->gentle[n]) * (there - here);
    if (s->is_general)
        sum *= cell_keep(s, a, k) * face_keep(s, a, k, side);
    return on_face(s, a, side, if_wet(there, a->dispersion * here * sum) - outflow);
}

/* diagonal x - west x_west - east x_east - south x_south - north x_north = right - residual */
typedef struct stencil {
    double west, east, south, north, diagonal, residual;
} stencil;

/* The first model's layers damp by the trapezoidal rule, which gives this factor. */
SIMD_INLINE double half_damping(const scheme *s, int64_t k) {
    return s->is_general ? 0 : 0.5 * s->box.dt * s->box.bed.damping[k];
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
    double flux = (depth + faded(s, k, n, 0.5 * s->alpha * eta)) * u -
                  s->epsilon / 3 * slope * (weighted * slope * u + sideways);
    return s->box.dt * a->per_spacing * flux - slope_drift(s, a, k, n) * eta;
}

/* One axis's part of a layer's past in div(H grad psi), times dt. `rise` is what this step adds to
 * that axis's part of eta. */
SIMD_INLINE double lag_along(const scheme *s, const axis *a, int64_t k, double rise) {
    IN_MEMORY const float *depth = s->box.bed.depth + k;
    int64_t before = k - a->next;
    double out = (depth[0] + depth[a->next]) * (1 - face_keep(s, a, k, 1)) * a->velocity[k];
    double in = (depth[0] + depth[-a->next]) * (1 - face_keep(s, a, k, -1)) * a->velocity[before];
    float keep = cell_keep(s, a, k);
    return 2 * (1 - keep) * rise / s->box.dt -
           keep * a->per_spacing * (on_face(s, a, 1, out) - on_face(s, a, -1, in));
}

/* Continuity's right-hand side, from the known transport through each face. In a box with a layer
 * it also advances `split` and `lag`. */
SIMD_INLINE double continuity_right(const scheme *s, int64_t k, bool has_layer, double east,
                                    double west, double north, double south) {
    double eta = s->box.eta[k], out_x = east - west,
           out_y = on_face(s, &s->y, 1, north) - on_face(s, &s->y, -1, south);
    if (!has_layer)
        return eta * (1 - half_damping(s, k)) - (out_x + out_y);
    double split = s->box.split[k], keep_x = cell_keep(s, &s->x, k),
           keep_y = cell_keep(s, &s->y, k);
    double rise_x = 2 * (keep_x - 1) * (eta - split) - keep_x * out_x;
    double rise_y = 2 * (keep_y - 1) * split - keep_y * out_y;
    s->box.split[k] = split + rise_y;
    s->box.lag[k] = s->epsilon / (3 * s->box.dt) * s->box.bed.depth[k] *
                    (lag_along(s, &s->x, k, rise_x) + lag_along(s, &s->y, k, rise_y));
    return eta + (rise_x + rise_y);
}

SIMD_INLINE double squared_speed(const scheme *s, const axis *a, int64_t k) {
    int64_t before = k - a->next;
    double out = a->velocity[k], in = a->velocity[before];
    return on_face(s, a, 1, faded(s, k, k + a->next, out * out)) +
           on_face(s, a, -1, faded(s, k, before, in * in));
}

/* -g eta - alpha u.u / 2, in m^2/s^2. */
SIMD_INLINE double bernoulli_right(const scheme *s, int64_t k, bool has_layer) {
    double right = -WAVE_GRAVITY * s->box.eta[k] -
                   0.25 * s->alpha * (squared_speed(s, &s->x, k) + squared_speed(s, &s->y, k));
    return has_layer ? right + s->box.lag[k] : right;
}

/* u_t = grad psi - sigma u */
SIMD_INLINE double next_velocity(const scheme *s, const axis *a, int64_t k) {
    const wave_bed *bed = &s->box.bed;
    int64_t n = k + a->next;
    float shallower = bed->depth[k] < bed->depth[n] ? bed->depth[k] : bed->depth[n];
    double push = s->box.dt * a->per_spacing * (s->box.psi[n] - s->box.psi[k]);
    if (s->is_general)
        return if_wet(shallower, face_keep(s, a, k, 1)) * (2 * a->velocity[k] + push) -
               a->velocity[k];
    float damping = (float)(s->box.dt / 4) * (bed->damping[k] + bed->damping[n]);
    float weight = shallower > 0 ? 1 / (1 + damping) : 0;
    return weight * ((1 - damping) * a->velocity[k] + push);
}
