#include "lib/schwarz/coarse_part.h"

#include <math.h>

static coarse_part measure_part(const fnc_solution *solution, const fnc_subdomain *subdomain,
                                int64_t width, int64_t columns) {
    return (coarse_part){.width = width,
                         .vectors = (int64_t)fabs(solution->memory.basis_vectors),
                         .values = solution->fields * subdomain->layout.owned.points,
                         .columns = columns};
}

int coarse_part_make(const fnc_solution *solution, const fnc_subdomain *subdomain, int64_t width,
                     int64_t columns, coarse_part *part) {
    *part = measure_part(solution, subdomain, width, columns);
    int64_t length =
        coarse_head_length(width, columns) + part->values * (1 + part->vectors + columns);
    fnc_slice *stored = &solution->coarse_parts[subdomain->unit.index];
    slice_free(stored);
    double *words = calloc(length, sizeof *words);
    if (!words)
        return fail(FNC_ERROR_MEMORY, "no memory for the coarse level");
    *stored = (fnc_slice){(char *)words, length * sizeof *words, length * sizeof *words, false};
    words[HEAD_WIDTH] = (double)width;
    words[HEAD_COLUMNS] = (double)columns;
    *part = coarse_part_of(solution, subdomain);
    return FNC_OK;
}

coarse_part coarse_part_of(const fnc_solution *solution, const fnc_subdomain *subdomain) {
    double *words = (double *)solution->coarse_parts[subdomain->unit.index].bytes;
    coarse_part part =
        measure_part(solution, subdomain, (int64_t)words[HEAD_WIDTH], (int64_t)words[HEAD_COLUMNS]);
    part.numbers = words + HEAD_NUMBERS;
    part.products = part.numbers + part.columns;
    part.labels = words + coarse_head_length(part.width, part.columns);
    part.weights = part.labels + part.values;
    part.responses = part.weights + part.values * part.vectors;
    return part;
}

void coarse_part_restrict(const coarse_part *part, const fnc_subdomain *subdomain,
                          const fnc_solution *now, const fnc_solution *before, double *sums) {
    const double *label = part->labels, *weights = part->weights;
    for (int64_t field = 0; field < now->fields; field++) {
        const double *new = field_of(now, subdomain, field);
        const double *old = field_of(before, subdomain, field);
        FOR_EACH_POINT (point, &subdomain->layout.owned) {
            for (int64_t vector = 0; *label >= 0 && vector < part->vectors; vector++)
                sums[(int64_t)*label + vector] += weights[vector] * (new[point] - old[point]);
            label++;
            weights += part->vectors;
        }
    }
}

static void add_multiple(double *restrict sum, double amount, const double *restrict term,
                         int64_t count) {
    for (int64_t i = 0; i < count; i++)
        sum[i] += amount * term[i];
}

void coarse_part_respond(const coarse_part *part, const fnc_subdomain *subdomain,
                         const double *amounts, const fnc_solution *solution) {
    const run_list *owned = &subdomain->layout.owned;
    const double *response = part->responses;
    for (int64_t column = 0; column < part->columns; column++)
        for (int64_t field = 0; field < solution->fields; field++)
            for (int64_t i = 0; i < owned->length; response += owned->runs[i++].count)
                add_multiple(field_of(solution, subdomain, field) + owned->runs[i].first,
                             amounts[(int64_t)part->numbers[column]], response,
                             owned->runs[i].count);
}
