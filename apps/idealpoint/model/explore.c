/* A maverick who dissents alone fits at either end of the scale, with the votes turned to match,
 * and no move crosses from one such mode to the other. So before its burn-in a chain tries its
 * worst-fitting members at both ends, and starts from what fits clearly best. */
#include "chain.h"
#include "goodness.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Beyond MOST_CELLS, the start values are too well informed for the trials to pay. */
enum { SETTLING = 60, HELD = 15, FREED = 10, SAMPLES = 5, MAVERICKS = 3, MOST_CELLS = 100000 };

static double member_fit(const chain *walk, int64_t member) {
    const cell_rows *rows = &walk->house->by_member;
    const float *beta = walk->values + shape_beta(walk->house->shape);
    const float *alpha = walk->values + shape_alpha(walk->house->shape);
    double sum = 0;
    for (int64_t k = 0; k < rows->observed[member]; k++) {
        int32_t cell = rows->cells[rows->first[member] + k];
        sum += log_phi((1 - 2 * (cell & 1)) *
                       (double)(beta[cell / 2] * walk->values[member] - alpha[cell / 2]));
    }
    return sum;
}

/* The mean log likelihood of a few more iterations. `fits` gets each member's share. */
static double sample_fit(chain *walk, double *fits) {
    int64_t members = walk->house->shape.members;
    double sum = 0;
    memset(fits, 0, members * sizeof *fits);
    for (int sample = 0; sample < SAMPLES; sample++) {
        chain_advance(walk);
        for (int64_t member = 0; member < members; member++)
            fits[member] += member_fit(walk, member) / SAMPLES;
    }
    for (int64_t member = 0; member < members; member++)
        sum += fits[member];
    return sum;
}

static void try_end(chain *walk, int64_t maverick, float side) {
    for (int step = 0; step < HELD + FREED; step++) {
        float end = 0;
        for (int64_t member = 0; member < walk->house->shape.members; member++)
            end = member == maverick ? end : fmaxf(end, fabsf(walk->values[member]));
        if (step < HELD)
            walk->values[maverick] = side * end;
        chain_advance(walk);
    }
}

static void search(chain *walk, float *best, double *fits) {
    draw_shape shape = walk->house->shape;
    size_t bytes = shape_parameters(shape) * sizeof *best;
    for (int step = 0; step < SETTLING; step++)
        chain_advance(walk);
    /* The log likelihood of draws from one mode varies by less than this. */
    double best_fit = sample_fit(walk, fits), noise = sqrt((double)shape_parameters(shape));
    memcpy(best, walk->values, bytes);
    for (int turn = 0; turn < MAVERICKS; turn++) {
        int64_t worst = 0;
        for (int64_t member = 1; member < shape.members; member++)
            worst = fits[member] < fits[worst] ? member : worst;
        fits[worst] = INFINITY;
        for (int side = -1; side <= 1; side += 2) {
            try_end(walk, worst, (float)side);
            double fit = sample_fit(walk, fits + shape.members);
            if (fit > best_fit + noise) {
                best_fit = fit;
                memcpy(best, walk->values, bytes);
            }
            memcpy(walk->values, best, bytes);
        }
    }
}

int chain_explore(chain *walk) {
    draw_shape shape = walk->house->shape;
    if (shape.dims > 1 || walk->burnin < LEAST_TUNED_BURNIN ||
        walk->house->by_vote.first[shape.votes] > MOST_CELLS)
        return FNC_OK;
    float *best = calloc(shape_parameters(shape), sizeof *best);
    double *fits = calloc(2 * shape.members, sizeof *fits);
    bool has_room = best && fits;
    /* It shares the values and the room, and has random numbers of its own. */
    chain scout = *walk;
    scout.key = ~walk->key;
    scout.moves &= ~MOVE_HAMILTON;
    if (has_room)
        search(&scout, best, fits);
    free(best);
    free(fits);
    return has_room ? FNC_OK : out_of_memory("a chain");
}
