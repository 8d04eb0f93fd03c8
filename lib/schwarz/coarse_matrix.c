#include "lib/schwarz/coarse_matrix.h"

#ifdef HAVE_KLU
#include "lib/mesh/solution.h"
#include "lib/mesh/visit.h"
#include "lib/schwarz/coarse_part.h"

#include <klu.h>
#include <limits.h>
#include <math.h>

/* KLU is given the rows as its columns, and so solves with the transpose. */
struct coarse_matrix {
    int64_t width;
    int size, *starts, *columns; /* each row starts with its diagonal */
    double *entries, *amounts;
    klu_common settings;
    klu_symbolic *order;
    klu_numeric *factors;
};

int coarse_matrix_check_solver(void) {
    return FNC_OK;
}

static void free_matrix(coarse_matrix *matrix) {
    klu_free_numeric(&matrix->factors, &matrix->settings);
    klu_free_symbolic(&matrix->order, &matrix->settings);
    free(matrix->starts);
    free(matrix->columns);
    free(matrix->entries);
    free(matrix->amounts);
    free(matrix);
}

static int64_t head_length(const fnc_solution *solution, const fnc_subdomain *subdomain) {
    coarse_part part = coarse_part_of(solution, subdomain);
    return coarse_head_length(part.width, part.columns);
}

static int give_head(void *context, fnc_subdomain *subdomain, double *values) {
    const fnc_solution *solution = context;
    memcpy(values, solution->coarse_parts[subdomain->unit.index].bytes,
           head_length(solution, subdomain) * sizeof *values);
    return FNC_OK;
}

/* An unused column number has no products, and so gets a row of the identity. */
static void add_row(coarse_matrix *matrix, int row, const double *head) {
    int64_t columns = (int64_t)head[HEAD_COLUMNS];
    const double *numbers = head + HEAD_NUMBERS;
    const double *products = numbers + columns * (1 + row % matrix->width);
    int diagonal = matrix->starts[row], next = diagonal + 1;
    matrix->columns[diagonal] = row;
    matrix->entries[diagonal] = 1;
    for (int64_t i = 0; i < columns; i++)
        if (numbers[i] == row) {
            matrix->entries[diagonal] -= products[i];
        } else if (products[i] != 0) {
            matrix->columns[next] = (int)numbers[i];
            matrix->entries[next++] = -products[i];
        }
    matrix->starts[row + 1] = next;
}

static int assemble(coarse_matrix *matrix, const fnc_decomposition *decomposition) {
    matrix->width = (int64_t)collected_values(decomposition, 0)[HEAD_WIDTH];
    double room = 0;
    for (int64_t index = 0; index < decomposition->count; index++)
        room += (double)matrix->width * (collected_values(decomposition, index)[HEAD_COLUMNS] + 1);
    if (room >= INT_MAX)
        return fail(FNC_ERROR_ARGUMENT, "the coarse level is too large: use fewer subdomains");
    matrix->size = (int)(matrix->width * decomposition->count);
    matrix->starts = calloc(matrix->size + 1, sizeof *matrix->starts);
    matrix->amounts = calloc(matrix->size + 1, sizeof *matrix->amounts);
    matrix->columns = calloc((size_t)room + 1, sizeof *matrix->columns);
    matrix->entries = calloc((size_t)room + 1, sizeof *matrix->entries);
    if (!matrix->starts || !matrix->amounts || !matrix->columns || !matrix->entries)
        return out_of_memory();
    for (int row = 0; row < matrix->size; row++)
        add_row(matrix, row, collected_values(decomposition, row / matrix->width));
    return FNC_OK;
}

/* A problem with only natural sides leaves a constant free, which would swamp the correction.
 * Returns whether it has tied such an unknown down. */
static bool pin_free_unknown(coarse_matrix *matrix) {
    const double least_pivot = 1e-9;
    const double *pivots = matrix->factors->Udiag;
    for (int step = 0; step < matrix->size; step++)
        if (fabs(pivots[step]) < least_pivot) {
            matrix->entries[matrix->starts[matrix->order->Q[step]]] += 1;
            return true;
        }
    return false;
}

static int factorise(coarse_matrix *matrix) {
    enum { MOST_PINS = 64 };
    matrix->settings.scale = 0;
    matrix->settings.halt_if_singular = false;
    matrix->order = klu_analyze(matrix->size, matrix->starts, matrix->columns, &matrix->settings);
    for (int pins = 0; matrix->order && pins < MOST_PINS; pins++) {
        klu_free_numeric(&matrix->factors, &matrix->settings);
        matrix->factors = klu_factor(matrix->starts, matrix->columns, matrix->entries,
                                     matrix->order, &matrix->settings);
        if (matrix->factors && !pin_free_unknown(matrix))
            return FNC_OK;
        if (!matrix->factors)
            break;
    }
    return matrix->factors ? fail(FNC_ERROR_NUMERICAL,
                                  "the coarse matrix is singular: the solves leave over %d parts "
                                  "of the solution undecided",
                                  MOST_PINS)
                           : fail(FNC_ERROR_MEMORY, "no memory to factorise the coarse matrix");
}

int coarse_matrix_make(fnc_solution *solution) {
    fnc_decomposition *decomposition = solution->decomposition;
    const world *ranks = &decomposition->runtime->world;
    if (solution->coarse_matrix)
        return FNC_OK;
    int64_t longest = 0;
    for (int64_t index = 0; index < decomposition->count; index++)
        if (decomposition->subdomains[index] &&
            head_length(solution, decomposition->subdomains[index]) > longest)
            longest = head_length(solution, decomposition->subdomains[index]);
    TRY(decomposition_collect(decomposition, FNC_OK, give_head, solution,
                              world_max(ranks, longest)));
    coarse_matrix *matrix = solution->coarse_matrix = calloc(1, sizeof *matrix);
    solution->free_coarse_matrix = free_matrix;
    if (matrix)
        klu_defaults(&matrix->settings);
    int status = matrix ? assemble(matrix, decomposition) : out_of_memory();
    status = world_agree(ranks, status == FNC_OK ? factorise(matrix) : status);
    if (status != FNC_OK)
        solution_forget(solution);
    return status;
}

int64_t coarse_matrix_width(const coarse_matrix *matrix) {
    return matrix->width;
}

const double *coarse_matrix_solve(coarse_matrix *matrix, const fnc_decomposition *decomposition) {
    for (int64_t index = 0; index < decomposition->count; index++)
        memcpy(matrix->amounts + index * matrix->width, collected_values(decomposition, index),
               matrix->width * sizeof(double));
    klu_tsolve(matrix->order, matrix->factors, matrix->size, 1, matrix->amounts, &matrix->settings);
    return matrix->amounts;
}
#else
int coarse_matrix_check_solver(void) {
    return fail(FNC_ERROR_SYSTEM, "a coarse level needs KLU (Debian: libsuitesparse-dev). Install "
                                  "it, and build funcentric again");
}

int coarse_matrix_make(fnc_solution *solution) {
    (void)solution;
    return coarse_matrix_check_solver();
}

int64_t coarse_matrix_width(const coarse_matrix *matrix) {
    (void)matrix;
    return 0;
}

const double *coarse_matrix_solve(coarse_matrix *matrix, const fnc_decomposition *decomposition) {
    (void)matrix, (void)decomposition;
    return NULL;
}
#endif
