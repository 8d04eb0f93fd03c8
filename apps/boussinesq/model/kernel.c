/* The vectorised steps of the solver, compiled once for each instruction set. */
#include "apps/boussinesq/model/stencil.h"

#include "apps/boussinesq/model/relax.h"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#define VECTORISED _Pragma("omp simd")

/* Corrections fade to nothing ahead of a wave, and x86 takes a hundred cycles over a denormal.
 * Returns the setting that it replaces. */
static bool flush_denormals(bool flush) {
#ifdef __SSE2__
    bool before = _MM_GET_FLUSH_ZERO_MODE() == _MM_FLUSH_ZERO_ON;
    _MM_SET_FLUSH_ZERO_MODE(flush ? _MM_FLUSH_ZERO_ON : _MM_FLUSH_ZERO_OFF);
    return before;
#else
    return flush;
#endif
}

enum { ROWS_AHEAD = 3 };

/* Asks for what a stencil will soon read. The processor's own guesses stop at each page. */
SIMD_INLINE void fetch_cell(const wave_box *box, wave_equation equation, int64_t k) {
    const double *x = equation == WAVE_CONTINUITY ? box->eta : box->psi;
    const void *soon[] = {x + k,      box->right + k,     box->u + k,
                          box->v + k, box->bed.depth + k, box->bed.gentle + k};
    UNROLLED
    for (size_t i = 0; i < sizeof soon / sizeof *soon; i++)
        __builtin_prefetch(soon[i], 0, 2);
}

SIMD_INLINE void fetch_ahead(const wave_box *box, wave_equation equation, int64_t j) {
    enum { DOUBLES_IN_TWO_LINES = 16 };
    for (int64_t i = 0; j + ROWS_AHEAD < box->ny && i < box->nx; i += DOUBLES_IN_TWO_LINES)
        fetch_cell(box, equation, box->nx * (j + ROWS_AHEAD) + i);
}

/* Works up the box with a few rows of faces. The first guess leaves out the unknown transport. */
SIMD_INLINE void begin_continuity(const wave_box *box, bool is_general, bool has_layer) {
    const scheme whole = scheme_of(box, is_general);
    int64_t nx = box->nx, ny = box->ny;
    double *rows = box->scratch, *east = rows, *climb_y = rows + nx;
    for (int64_t j = 0; j < ny; j++) {
        /* The faces between rows j - 1 and j, which complete row j - 1. */
        double *climb_x = rows + (2 + j % 2) * nx, *climb_x_below = rows + (3 - j % 2) * nx;
        double *north = rows + (4 + j % 2) * nx, *south = rows + (5 - j % 2) * nx;
        int64_t below = nx * (j - 1);
        const scheme ahead = on_row(whole, j);
        fetch_ahead(&ahead.box, WAVE_CONTINUITY, j);
        VECTORISED
        for (int64_t i = 1; i < nx - 1; i++)
            climb_x[i] = climb(&ahead, &ahead.x, nx * j + i);
        if (j < 1)
            continue;
        const scheme s = on_row(whole, j - 1);
        VECTORISED
        for (int64_t i = 1; i < nx - 1; i++)
            north[i] = known_transport(&s, &s.y, below + i, 0.5 * (climb_x_below[i] + climb_x[i]));
        if (j < 2)
            continue;
        VECTORISED
        for (int64_t i = 0; i < nx; i++)
            climb_y[i] = climb(&s, &s.y, below + i);
        VECTORISED
        for (int64_t i = 0; i < nx - 1; i++)
            east[i] = known_transport(&s, &s.x, below + i, 0.5 * (climb_y[i] + climb_y[i + 1]));
        VECTORISED
        for (int64_t i = 1; i < nx - 1; i++)
            s.box.right[below + i] = continuity_right(&s, below + i, has_layer, east[i],
                                                      east[i - 1], north[i], south[i]);
    }
    wave_box_force(box, WAVE_CONTINUITY);
    for (int64_t j = 1; j < ny - 1 && nx > 2; j++)
        memcpy(box->eta + nx * j + 1, box->right + nx * j + 1, (nx - 2) * sizeof(double));
}

/* The first guess is that psi + g eta has not changed. */
SIMD_INLINE void begin_bernoulli(const wave_box *box, bool is_general, bool has_layer) {
    const scheme whole = scheme_of(box, is_general);
    int64_t nx = box->nx;
    for (int64_t j = 0; j < box->ny; j++) {
        const scheme s = on_row(whole, j);
        if (j == 0 || j == box->ny - 1) {
            for (int64_t k = nx * j; k < nx * j + nx; k++)
                s.box.psi[k] -= WAVE_GRAVITY * s.box.eta[k];
            continue;
        }
        VECTORISED
        for (int64_t k = nx * j; k < nx * j + nx; k++) {
            s.box.right[k] = bernoulli_right(&s, k, has_layer);
            s.box.psi[k] -= WAVE_GRAVITY * s.box.eta[k];
        }
    }
    wave_box_force(box, WAVE_BERNOULLI);
}

SIMD_INLINE void begin_as(const wave_box *box, wave_equation equation, bool is_general,
                          bool has_layer) {
    if (equation == WAVE_CONTINUITY)
        begin_continuity(box, is_general, has_layer);
    else
        begin_bernoulli(box, is_general, has_layer);
}

static void begin(const wave_box *box, wave_equation equation) {
    bool flushed = flush_denormals(true);
    if (box->bed.has_layer)
        begin_as(box, equation, true, true);
    else if (wave_is_general(box->model))
        begin_as(box, equation, true, false);
    else
        begin_as(box, equation, false, false);
    *box->inside_solved = 0;
    flush_denormals(flushed);
}

SIMD_INLINE double residual_at(const scheme *s, wave_equation equation, int64_t k) {
    return stencil_at(s, equation, k).residual;
}

SIMD_INLINE bool row_is_solved(const scheme *s, wave_equation equation, int64_t j, double allowed) {
    int64_t first = s->box.nx * j + s->box.owned.west, end = s->box.nx * j + s->box.owned.east;
    double worst = 0;
#pragma omp simd reduction(max : worst)
    for (int64_t k = first; k < end; k++) {
        double excess = excess_at(s, equation, k);
        worst = excess > worst ? excess : worst;
    }
    return worst <= allowed;
}

SIMD_INLINE bool row_ends_are_solved(const scheme *s, wave_equation equation, int64_t j,
                                     double allowed) {
    int64_t ends[] = {s->box.nx * j + s->box.owned.west, s->box.nx * j + s->box.owned.east - 1};
    for (int i = 0; i < 2; i++) {
        if (j + ROWS_AHEAD < s->box.ny)
            fetch_cell(&s->box, equation, ends[i] + ROWS_AHEAD * s->box.nx);
        if (excess_at(s, equation, ends[i]) > allowed)
            return false;
    }
    return true;
}

SIMD_INLINE bool is_solved(const scheme *whole, wave_equation equation, double allowed) {
    const wave_cells *owned = &whole->box.owned;
    bool only_outermost = *whole->box.inside_solved != 0, solved = true;
    for (int64_t j = owned->south; j < owned->north && owned->west < owned->east && solved; j++) {
        const scheme s = on_row(*whole, j);
        if (only_outermost && j > owned->south && j < owned->north - 1) {
            solved = row_ends_are_solved(&s, equation, j, allowed);
        } else {
            fetch_ahead(&s.box, equation, j);
            solved = row_is_solved(&s, equation, j, allowed);
        }
    }
    return solved;
}

SIMD_INLINE void write_terms(const scheme *s, wave_equation equation, int64_t k, double scale,
                             float *terms, int64_t stride) {
    stencil c = stencil_at(s, equation, k);
    terms[TERM_WEST * stride] = c.west;
    terms[TERM_EAST * stride] = c.east;
    terms[TERM_SOUTH * stride] = c.south;
    terms[TERM_NORTH * stride] = c.north;
    terms[TERM_RIGHT * stride] = scale * c.residual;
    terms[TERM_DIAGONAL * stride] = c.diagonal;
}

/* Finds the residual in double precision, and its correction in single, in units of `allowed`. */
SIMD_INLINE wave_outcome correct(const wave_box *box, wave_equation equation, double allowed,
                                 bool is_first, bool is_general) {
    const scheme whole = scheme_of(box, is_general);
    /* A box that barely passes would fail once its neighbours have changed. */
    if (is_solved(&whole, equation, is_first ? allowed / 4 : allowed)) {
        *box->inside_solved = 1;
        return WAVE_SETTLED;
    }
    int64_t nx = box->nx;
    relax_system system = SIMD_NAME(relax_begin)(box->scratch, nx, box->ny);
    float *row = system.row;
    int64_t stride = 2 * system.half;
    for (int64_t j = 1; j < box->ny - 1; j++) {
        const scheme s = on_row(whole, j);
        fetch_ahead(&s.box, equation, j);
        VECTORISED
        for (int64_t i = 1; i < nx - 1; i++)
            write_terms(&s, equation, nx * j + i, 1 / allowed, row + i, stride);
        SIMD_NAME(relax_set_row)(&system, j);
        /* What a later iteration finds is rough: the seams, and rounding. */
        if (is_first)
            SIMD_NAME(relax_guess_row)(&system, j);
    }
    float residual = SIMD_NAME(relax_solve)(&system);
    if (isnan(residual))
        return WAVE_DIVERGED;
    SIMD_NAME(relax_add)(&system, allowed, equation == WAVE_CONTINUITY ? box->eta : box->psi);
    *box->inside_solved = residual <= 1;
    return WAVE_CHANGED;
}

SIMD_INLINE wave_outcome correct_as(const wave_box *box, wave_equation equation, double allowed,
                                    bool is_first, bool is_general) {
    return equation == WAVE_CONTINUITY
               ? correct(box, WAVE_CONTINUITY, allowed, is_first, is_general)
               : correct(box, WAVE_BERNOULLI, allowed, is_first, is_general);
}

static wave_outcome solve(const wave_box *box, wave_equation equation, int64_t iteration) {
    double allowed = wave_allowed_residual(box->model, equation, iteration);
    if (wave_is_strict(iteration))
        *box->inside_solved = 0;
    bool flushed = flush_denormals(true);
    wave_outcome outcome = wave_is_general(box->model)
                               ? correct_as(box, equation, allowed, iteration == 0, true)
                               : correct_as(box, equation, allowed, iteration == 0, false);
    flush_denormals(flushed);
    return outcome;
}

/* eta + residual is the old eta less a difference of fluxes. A row changes once the next has
 * read it. */
SIMD_INLINE void conserve_as(const wave_box *box, bool is_general) {
    const scheme whole = scheme_of(box, is_general);
    const wave_cells owned = box->owned;
    int64_t nx = box->nx;
    double *rows = box->scratch;
    for (int64_t j = owned.south; j <= owned.north; j++) {
        double *residual = rows + j % 2 * nx, *below = rows + (1 - j % 2) * nx;
        const scheme s = on_row(whole, j);
        if (j < owned.north) {
            fetch_ahead(&s.box, WAVE_CONTINUITY, j);
            VECTORISED
            for (int64_t i = owned.west; i < owned.east; i++)
                residual[i] = residual_at(&s, WAVE_CONTINUITY, nx * j + i);
        }
        if (j > owned.south) {
            VECTORISED
            for (int64_t i = owned.west; i < owned.east; i++)
                s.box.eta[nx * (j - 1) + i] += below[i];
        }
    }
}

static void conserve(const wave_box *box) {
    if (wave_is_general(box->model))
        conserve_as(box, true);
    else
        conserve_as(box, false);
}

SIMD_INLINE void accelerate_as(const wave_box *box, bool is_general) {
    const scheme whole = scheme_of(box, is_general);
    int64_t nx = box->nx, ny = box->ny;
    for (int64_t j = 0; j < ny; j++) {
        const scheme s = on_row(whole, j);
        VECTORISED
        for (int64_t k = nx * j; k < nx * j + nx - 1; k++)
            s.box.u[k] = next_velocity(&s, &s.x, k);
        if (j < ny - 1) {
            VECTORISED
            for (int64_t k = nx * j; k < nx * j + nx; k++)
                s.box.v[k] = next_velocity(&s, &s.y, k);
        }
        VECTORISED
        for (int64_t k = nx * j; k < nx * j + nx; k++)
            s.box.psi[k] += WAVE_GRAVITY * s.box.eta[k];
    }
}

static void accelerate(const wave_box *box) {
    if (wave_is_general(box->model))
        accelerate_as(box, true);
    else
        accelerate_as(box, false);
}

/* Tests what wave_box_alarm measures, but without its division, which would set the pace here. */
static bool record(const wave_box *box) {
    const wave_box b = *box;
    const wave_problem *problem = b.model->problem;
    double alpha = problem->alpha, too_high = WAVE_MOST_GROWTH * wave_scale(b.model);
    double arrived = wave_arrival_height(b.model), offset = wave_waiting_offset(b.model);
    float per_fade_depth = wave_per_fade_depth(problem);
    int64_t alarms = 0;
    for (int64_t j = b.owned.south; j < b.owned.north; j++) {
        int64_t first = b.nx * j + b.owned.west, end = b.nx * j + b.owned.east;
#pragma omp simd reduction(| : alarms)
        for (int64_t k = first; k < end; k++) {
            double eta = b.eta[k], highest = b.highest[k], arrival = b.arrival[k];
            double depth = b.bed.depth[k], share = wave_faded(b.bed.depth[k], per_fade_depth);
            alarms |= (!(fabs(eta) < too_high)) | ((depth > 0) & (-alpha * share * eta >= depth));
            b.highest[k] = eta > highest ? eta : highest;
            b.arrival[k] =
                ((arrival < 0) & (fabs(eta - (arrival + offset)) >= arrived)) ? b.time : arrival;
        }
    }
    return alarms;
}

const wave_kernel SIMD_NAME(wave_kernel) = {begin, solve, conserve, accelerate, record};
