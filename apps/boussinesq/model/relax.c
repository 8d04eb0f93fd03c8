#include "apps/common/simd/vector.h"

#include "apps/boussinesq/model/relax.h"

relax_system SIMD_NAME(relax_begin)(float *memory, int64_t nx, int64_t ny) {
    int64_t half = relax_half(nx);
    memset(memory, 0, 2 * half * TERMS * sizeof *memory);
    relax_system system = {.nx = nx, .ny = ny, .half = half, .row = memory};
    system.unknowns = system.row + 2 * half * TERMS;
    system.terms = system.unknowns + 2 * half * ny;
    for (int64_t i = 0; i < 2 * half; i++)
        system.row[2 * half * TERM_DIAGONAL + i] = 1;
    return system;
}

static float largest_lane(vfloat v) {
    float largest = v[0];
    for (int lane = 1; lane < LANES; lane++)
        largest = v[lane] > largest ? v[lane] : largest;
    return largest;
}

#if LANES == 8
#define FROM_LANE(p) p, (p) + 2, (p) + 4, (p) + 6, (p) + 8, (p) + 10, (p) + 12, (p) + 14
#else
#define FROM_LANE(p) p, (p) + 2, (p) + 4, (p) + 6
#endif

#ifdef __clang__
#define SHUFFLE(a, b, lanes) __builtin_shufflevector(a, b, lanes)
#else
#define SHUFFLE(a, b, lanes) __builtin_shuffle(a, b, (vint){lanes})
#endif

/* Every second of the 2 LANES floats at `from`. */
SIMD_INLINE vfloat every_second(const float *from, int parity) {
    vfloat low = vec_load(from), high = vec_load(from + LANES);
    return parity ? SHUFFLE(low, high, FROM_LANE(1)) : SHUFFLE(low, high, FROM_LANE(0));
}

/* Each cell gets the factor omega = 2 / (1 + sqrt(1 - rho^2)) that would be best if all were like
 * it, with rho = sum of neighbour terms / diagonal. One factor for a whole box would diverge in
 * the shallows, where advection outweighs dispersion. The diagonal's place then holds -omega. */
SIMD_INLINE vfloat set_cells(const float *row, int64_t half, int parity, float *terms) {
    vfloat term[TERMS], sum = {0}, coupling = {0};
    UNROLLED
    for (int t = 0; t < TERMS; t++)
        term[t] = every_second(row + 2 * half * t, parity);
    UNROLLED
    for (int t = TERM_WEST; t <= TERM_NORTH; t++) {
        sum += term[t];
        coupling += vec_abs(term[t]);
    }
    vfloat diagonal = term[TERM_DIAGONAL];
    vfloat weight = 2 / (diagonal + vec_sqrt(vec_abs((diagonal - sum) * (diagonal + sum))));
    term[TERM_DIAGONAL] = -diagonal;
    UNROLLED
    for (int t = 0; t < TERMS; t++)
        vec_store(terms + half * t, weight * term[t]);
    return coupling;
}

void SIMD_NAME(relax_set_row)(relax_system *system, int64_t j) {
    int64_t half = system->half;
    float *even = system->terms + 2 * j * TERMS * half, *odd = even + TERMS * half;
    vfloat coupling = vec_all(system->coupling), largest = vec_all(system->largest);
    for (int64_t m = 0; m < half; m += LANES) {
        coupling = vec_max(coupling, set_cells(system->row + 2 * m, half, 0, even + m));
        coupling = vec_max(coupling, set_cells(system->row + 2 * m, half, 1, odd + m));
        largest = vec_max(largest, vec_abs(vec_load(even + TERM_RIGHT * half + m)));
        largest = vec_max(largest, vec_abs(vec_load(odd + TERM_RIGHT * half + m)));
    }
    system->coupling = largest_lane(coupling);
    system->largest = largest_lane(largest);
}

static float *unknown_at(const relax_system *system, int64_t i, int64_t j) {
    return system->unknowns + (2 * j + i % 2) * system->half + i / 2;
}

void SIMD_NAME(relax_guess_row)(relax_system *system, int64_t j) {
    int64_t half = system->half, last = system->nx - 1;
    const float *right = system->row + 2 * half * TERM_RIGHT;
    float *x = unknown_at(system, 0, j);
    for (int64_t m = 0; m < half; m += LANES) {
        vec_store(x + m, every_second(right + 2 * m, 0));
        vec_store(x + half + m, every_second(right + 2 * m, 1));
    }
    *unknown_at(system, 0, j) = 2 * right[1] - right[2];
    *unknown_at(system, last, j) = 2 * right[last - 1] - right[last - 2];
    /* With no terms at all, the ring keeps its value. */
    float *diagonals = system->terms + (2 * j * TERMS + TERM_DIAGONAL) * half;
    diagonals[0] = diagonals[last % 2 * TERMS * half + last / 2] = 0;
    system->guessed = true;
}

static void extrapolate_row(const relax_system *system, int64_t j, int64_t inward) {
    int64_t length = 2 * system->half, next = inward * length;
    int64_t further = system->ny > 3 ? 2 * next : next;
    float *x = unknown_at(system, 0, j);
    for (int64_t m = 0; m < length; m += LANES)
        vec_store(x + m, 2 * vec_load(x + next + m) - vec_load(x + further + m));
}

/* Relaxes the cells of one colour in row j, and keeps the largest change. */
SIMD_INLINE vfloat relax_row(const relax_system *system, int64_t j, int colour, vfloat largest) {
    int64_t half = system->half, parity = (j + colour) & 1;
    float *x = system->unknowns + (2 * j + parity) * half;
    const float *west = parity ? x - half : x + half - 1;
    const float *terms = system->terms + (2 * j + parity) * TERMS * half;
    for (int64_t m = 0; m < half; m += LANES) {
        const float *t = terms + m;
        vfloat old = vec_load(x + m), change = vec_load(t + TERM_RIGHT * half);
        change = vec_fma(vec_load(t + TERM_DIAGONAL * half), old, change);
        change = vec_fma(vec_load(t + TERM_WEST * half), vec_load(west + m), change);
        change = vec_fma(vec_load(t + TERM_EAST * half), vec_load(west + m + 1), change);
        change = vec_fma(vec_load(t + TERM_SOUTH * half), vec_load(x + m - 2 * half), change);
        change = vec_fma(vec_load(t + TERM_NORTH * half), vec_load(x + m + 2 * half), change);
        vec_store(x + m, old + change);
        largest = vec_max(largest, vec_abs(change));
    }
    return largest;
}

/* Several sweeps in one pass: each colour follows the one before it a row behind, while those rows
 * are still in the nearest cache. Returns the largest change of the last sweep. */
static float sweep(relax_system system, int sweeps) {
    vfloat largest = {0};
    int64_t rows = system.ny - 2, stages = 2 * sweeps;
    for (int64_t front = 1; front < rows + stages; front++)
        for (int64_t lag = front > rows ? front - rows : 0; lag < stages && lag < front; lag++) {
            if (lag < stages - 2)
                relax_row(&system, front - lag, lag % 2, largest);
            else
                largest = relax_row(&system, front - lag, lag % 2, largest);
        }
    return largest_lane(largest);
}

/* The change in a sweep at which to stop. The sweeps for each digit grow as `reach`, and so does
 * rounding error. Beyond five digits a second solve is needed anyway, and shares the work. */
static float goal(const relax_system *system, float reach) {
    float solved = 1 / (system->coupling * fmaxf(2.5F, reach / 2) + 1e-3F);
    float gain = fminf(6e-7F * reach * reach, 1e-3F);
    if (solved >= gain * system->largest)
        return solved;
    return fmaxf(sqrtf(solved) * sqrtf(system->largest), gain * system->largest);
}

/* A cell's own over-relaxation leaves it at most coupling / 2 times its change, and its neighbours'
 * changes add the rest. Rounding grows with the correction, at most (1 + coupling) largest. */
static float residual_bound(const relax_system *system, float change) {
    float coupling = system->coupling;
    return 1.5F * coupling * change + 3e-7F * (1 + 2 * coupling) * (1 + coupling) * system->largest;
}

/* Makes one sweep from the guess, and returns its change. A rough guess is worse than none, and
 * gives NaN. */
static float try_guess(const relax_system *system) {
    extrapolate_row(system, 0, 1);
    extrapolate_row(system, system->ny - 1, -1);
    float change = sweep(*system, 1);
    return change <= system->largest ? change : NAN;
}

float SIMD_NAME(relax_solve)(const relax_system *system) {
    enum { MOST_IN_A_PASS = 4 };
    float reach = sqrtf(1 + system->coupling), enough = goal(system, reach);
    float root = sqrtf(1 + 2 * system->coupling) / (1 + system->coupling);
    float rate = fmaxf((1 - root) / (1 + root), 1e-6F);
    float change = system->guessed ? try_guess(system) : NAN;
    int done = !isnan(change);
    if (done == 0) {
        memset(system->unknowns, 0, 2 * system->half * system->ny * sizeof(float));
        change = system->largest;
    }
    /* From 0, the first sweep makes a change of about `largest`. Each later one makes `rate` of
     * the last. */
    while (done == 0 || (change > enough && done < 20 + 8 * reach)) {
        float needed = ceilf(logf(enough / change) / logf(rate)) + (done == 0);
        int sweeps = (int)fmaxf(fminf(needed, MOST_IN_A_PASS), 1);
        change = sweep(*system, sweeps);
        done += sweeps;
    }
    bool converges = change <= enough || (change <= system->largest && isfinite(change));
    return converges ? residual_bound(system, change) : NAN;
}

void SIMD_NAME(relax_add)(const relax_system *system, double scale, double *values) {
    int64_t nx = system->nx;
    for (int64_t j = 1; j < system->ny - 1; j++) {
        const float *even = system->unknowns + 2 * j * system->half, *odd = even + system->half;
        double *row = values + nx * j;
#pragma omp simd
        for (int64_t m = 0; m < (nx - 2) / 2; m++) {
            row[2 * m + 1] += scale * odd[m];
            row[2 * m + 2] += scale * even[m + 1];
        }
        if (nx % 2)
            row[nx - 2] += scale * odd[(nx - 2) / 2];
    }
}
