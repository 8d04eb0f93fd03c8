/* Red-black over-relaxation for a five-point system, in single precision: it only has to find a
 * correction, and twice as many cells then fit in a vector and in the cache. */
#ifndef BOUSSINESQ_MODEL_RELAX_H
#define BOUSSINESQ_MODEL_RELAX_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A row of the system is: diagonal x - west x_west - ... - north x_north = right. */
enum { TERM_WEST, TERM_EAST, TERM_SOUTH, TERM_NORTH, TERM_RIGHT, TERM_DIAGONAL, TERMS };

/* Even and odd columns are stored apart, so that the cells of one colour fill whole vectors. */
typedef struct relax_system {
    int64_t nx, ny;
    int64_t half;    /* the padded length of a row's even or odd cells */
    float *row;      /* [TERMS][2 half]: where the caller writes the inside of one row */
    float *unknowns; /* [ny][2][half] */
    float *terms;    /* [ny][2][TERMS][half] */
    float coupling;  /* the largest sum of a cell's |neighbour terms| */
    float largest;   /* of the changes that relaxing one cell alone would make */
    bool guessed;
} relax_system;

enum { RELAX_PADDING = 8 };

static inline int64_t relax_half(int64_t nx) {
    return (nx + 2 * RELAX_PADDING - 1) / (2 * RELAX_PADDING) * RELAX_PADDING;
}

static inline size_t relax_floats(int64_t nx, int64_t ny) {
    return 2 * relax_half(nx) * (TERMS + ny + ny * TERMS);
}

#ifdef SIMD_NAME
/* Lays a system out in relax_floats of memory. Without a guess, x is 0 on the outer ring. */
relax_system SIMD_NAME(relax_begin)(float *memory, int64_t nx, int64_t ny);

/* Takes `row` as row j. */
void SIMD_NAME(relax_set_row)(relax_system *system, int64_t j);

/* After relax_set_row, for every row or none: starts from x = right, continued into the ring.
 * The terms of a cell add up to about 1, so that is nearly the answer for a long wave. */
void SIMD_NAME(relax_guess_row)(relax_system *system, int64_t j);

/* Sweeps until the residual is well below 1 or rounding stops it. Returns a bound on the residual,
 * or NaN if it diverges. */
float SIMD_NAME(relax_solve)(const relax_system *system);

/* Adds scale x to the inside of nx by ny values. */
void SIMD_NAME(relax_add)(const relax_system *system, double scale, double *values);
#endif

#endif
