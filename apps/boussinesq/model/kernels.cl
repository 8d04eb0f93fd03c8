/* The steps of kernel.c for an OpenCL device, with a work-item for each cell. The correction is
 * relaxed in double precision. This follows device_box.cl and stencil.cl in one program. */
#define STEP(name) kernel void name(device_box p, global double *values, global double *work)
#define WORK(name, k) work[WORK_##name * p.plane + (k)]

/* For the row of cell k. */
static scheme scheme_of(device_box p, global double *values, long k) {
    wave_bed bed = {(global float *)(values + p.at[AT_BED]),
                    (global float *)(values + p.at[AT_BED + 1]),
                    (global float *)(values + p.at[AT_BED + 2]), values + p.at[AT_BED + 3],
                    (global float *)(values + p.at[AT_BED + 4])};
    scheme s = {.box = {.dt = p.dt,
                        .gravity = p.gravity,
                        .nx = p.nx,
                        .ny = p.ny,
                        .bed = bed,
                        .eta = values + p.at[AT_ETA],
                        .psi = values + p.at[AT_PSI],
                        .u = values + p.at[AT_U],
                        .v = values + p.at[AT_V],
                        .right = values + p.at[AT_RIGHT],
                        .split = values + p.at[AT_SPLIT],
                        .lag = values + p.at[AT_LAG]},
                .alpha = p.alpha,
                .epsilon = p.epsilon,
                .dx = p.dx,
                .is_general = p.is_general,
                .per_fade_depth = p.per_fade_depth};
    s.x = axis_of(&s, true, p.dx);
    s.y = axis_of(&s, false, p.dy);
    return on_row(s, min(k / p.nx, p.ny - 1));
}

static bool is_inside(device_box p, long k) {
    return k % p.nx > 0 && k % p.nx < p.nx - 1 && k / p.nx > 0 && k / p.nx < p.ny - 1;
}

static bool is_owned(device_box p, long k) {
    return k % p.nx >= p.west && k % p.nx < p.east && k / p.nx >= p.south && k / p.nx < p.north;
}

static double east_transport(const scheme *s, long k) {
    return known_transport(s, &s->x, k, 0.5 * (climb(s, &s->y, k) + climb(s, &s->y, k + 1)));
}

static double north_transport(const scheme *s, long k) {
    long nx = s->box.nx;
    scheme here = on_row(*s, k / nx), above = on_row(*s, k / nx + 1);
    return known_transport(&here, &here.y, k,
                           0.5 * (climb(&here, &here.x, k) + climb(&above, &above.x, k + nx)));
}

/* Sets the right-hand side, and the correction that makes the first guess. */
STEP(begin) {
    long k = get_global_id(0);
    if (k >= p.nx * p.ny)
        return;
    scheme s = scheme_of(p, values, k);
    bool is_continuity = p.equation == WAVE_CONTINUITY;
    WORK(CORRECTION, k) = is_continuity ? 0 : -p.gravity * s.box.eta[k];
    if (!is_inside(p, k))
        return;
    double right =
        is_continuity
            ? continuity_right(&s, k, p.has_layer, east_transport(&s, k), east_transport(&s, k - 1),
                               north_transport(&s, k), north_transport(&s, k - p.nx))
            : bernoulli_right(&s, k, p.has_layer);
    if (p.forced_along_y)
        s.box.split[k] += WORK(TRANSFER, k);
    s.box.right[k] = right + (p.forced ? WORK(TRANSFER, k) : 0);
    if (is_continuity)
        WORK(CORRECTION, k) = s.box.right[k] - s.box.eta[k];
}

/* Writes the correction's system, weighted as relax.c does, and the owned cells' residuals. */
STEP(assemble) {
    long k = get_global_id(0);
    if (k >= p.nx * p.ny)
        return;
    WORK(CORRECTION, k) = WORK(SIZE, k) = WORK(COUPLING, k) = 0;
    if (!is_inside(p, k))
        return;
    scheme s = scheme_of(p, values, k);
    stencil c = stencil_at(&s, p.equation, k);
    double sum = c.west + c.east + c.south + c.north;
    double weight = 2 / (c.diagonal + sqrt(fabs((c.diagonal - sum) * (c.diagonal + sum))));
    WORK(WEST, k) = weight * c.west;
    WORK(EAST, k) = weight * c.east;
    WORK(SOUTH, k) = weight * c.south;
    WORK(NORTH, k) = weight * c.north;
    WORK(RIGHT, k) = weight * c.residual;
    WORK(DIAGONAL, k) = weight * c.diagonal;
    WORK(COUPLING, k) = fabs(c.west) + fabs(c.east) + fabs(c.south) + fabs(c.north);
    WORK(SIZE, k) = is_owned(p, k) ? excess_at(&s, p.equation, k) : 0;
}

/* Over-relaxes the cells of one colour, and keeps the size of each change. */
STEP(relax) {
    long k = get_global_id(0);
    if (!is_inside(p, k) || (k % p.nx + k / p.nx) % 2 != p.colour)
        return;
    global double *x = &WORK(CORRECTION, k);
    double change = WORK(RIGHT, k) - WORK(DIAGONAL, k) * x[0] + WORK(WEST, k) * x[-1] +
                    WORK(EAST, k) * x[1] + WORK(SOUTH, k) * x[-p.nx] + WORK(NORTH, k) * x[p.nx];
    x[0] += change;
    WORK(SIZE, k) = fabs(change);
}

/* Each lane takes a share of the cells. NaN counts as infinity. */
STEP(find_maxima) {
    long lane = get_global_id(0);
    if (lane >= MAXIMUM_LANES)
        return;
    double size = 0, coupling = 0;
    for (long k = lane; k < p.nx * p.ny; k += MAXIMUM_LANES) {
        size = isnan(WORK(SIZE, k)) ? INFINITY : fmax(size, WORK(SIZE, k));
        coupling = fmax(coupling, WORK(COUPLING, k));
    }
    WORK(TRANSFER, 2 * lane) = size;
    WORK(TRANSFER, 2 * lane + 1) = coupling;
}

/* Adds the correction, and withdraws the CPU's note that the inside is solved. */
STEP(correct) {
    long k = get_global_id(0);
    if (k < p.nx * p.ny)
        values[p.at[p.equation == WAVE_CONTINUITY ? AT_ETA : AT_PSI] + k] += WORK(CORRECTION, k);
    if (k == 0)
        values[p.at[AT_RIGHT]] = 0;
}

/* eta + residual is the old eta less a difference of fluxes. */
STEP(conserve) {
    long k = get_global_id(0);
    scheme s = scheme_of(p, values, k);
    if (k < p.nx * p.ny)
        WORK(CORRECTION, k) = is_owned(p, k) ? stencil_at(&s, WAVE_CONTINUITY, k).residual : 0;
}

STEP(accelerate) {
    long k = get_global_id(0);
    scheme s = scheme_of(p, values, k);
    if (k < p.nx * p.ny && k % p.nx < p.nx - 1)
        s.box.u[k] = next_velocity(&s, &s.x, k);
    if (k < p.nx * (p.ny - 1))
        s.box.v[k] = next_velocity(&s, &s.y, k);
}

/* Puts psi in its form between solves, updates the records, and keeps each cell's wave_alarm. */
STEP(record) {
    long k = get_global_id(0);
    if (k >= p.nx * p.ny)
        return;
    scheme s = scheme_of(p, values, k);
    double eta = s.box.eta[k], depth = s.box.bed.depth[k];
    s.box.psi[k] += p.gravity * eta;
    WORK(SIZE, k) = WORK(COUPLING, k) = 0;
    if (!is_owned(p, k))
        return;
    global double *highest = values + p.at[AT_HIGHEST] + k;
    global double *arrival = values + p.at[AT_ARRIVAL] + k;
    *highest = fmax(*highest, eta);
    if (*arrival < 0 && fabs(eta - (*arrival + p.waiting_offset)) >= p.arrival_height)
        *arrival = p.time;
    double alpha = p.alpha * wave_faded(depth, s.per_fade_depth);
    double drained = depth > 0 ? -alpha * eta / depth : 0, grown = fabs(eta) / p.greatest_height;
    WORK(SIZE, k) = drained > grown ? drained : grown;
}
