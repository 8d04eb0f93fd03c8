#include "lib/schwarz/coarse_basis.h"

#include "lib/mesh/solution.h"
#include "lib/schwarz/pieces.h"

#include <math.h>

int coarse_basis_open(coarse_basis *basis, const fnc_solution *solution,
                      const fnc_solution *given) {
    *basis =
        (coarse_basis){solution, given, .vectors = given ? given->fields / solution->fields : 1};
    return solution_create(solution->decomposition, (1 + basis->vectors) * solution->fields,
                           ROLE_PROBES, &basis->values);
}

int64_t coarse_basis_width(const coarse_basis *basis, const fnc_subdomain *subdomain) {
    return basis->given ? basis->vectors : basis->solution->fields * pieces_count(subdomain);
}

static double *weights_of(const coarse_basis *basis, const fnc_subdomain *subdomain, int64_t vector,
                          int64_t field) {
    return field_of(basis->values, subdomain, (1 + vector) * basis->solution->fields + field);
}

/* Over the owned values with this label. */
static double dot(const coarse_basis *basis, const fnc_subdomain *subdomain, double label,
                  int64_t first, int64_t second) {
    double sum = 0;
    for (int64_t field = 0; field < basis->solution->fields; field++)
        FOR_EACH_POINT (point, &subdomain->layout.owned)
            if (coarse_basis_labels(basis, subdomain, field)[point] == label)
                sum += weights_of(basis, subdomain, first, field)[point] *
                       weights_of(basis, subdomain, second, field)[point];
    return sum;
}

/* There: vector = kept * vector + added * other. */
static void combine(const coarse_basis *basis, const fnc_subdomain *subdomain, double label,
                    int64_t vector, double kept, int64_t other, double added) {
    for (int64_t field = 0; field < basis->solution->fields; field++) {
        double *weights = weights_of(basis, subdomain, vector, field);
        FOR_EACH_POINT (point, &subdomain->layout.owned)
            if (coarse_basis_labels(basis, subdomain, field)[point] == label)
                weights[point] = kept * weights[point] +
                                 added * weights_of(basis, subdomain, other, field)[point];
    }
}

/* Gram-Schmidt. A vector that the earlier ones span here becomes zero. */
static void orthonormalise(const coarse_basis *basis, const fnc_subdomain *subdomain,
                           double label) {
    const double least_new_part = 1e-14;
    for (int64_t vector = 0; vector < basis->vectors; vector++) {
        double before = dot(basis, subdomain, label, vector, vector);
        for (int64_t i = 0; i < 2 * vector; i++)
            combine(basis, subdomain, label, vector, 1, i % vector,
                    -dot(basis, subdomain, label, vector, i % vector));
        double after = vector ? dot(basis, subdomain, label, vector, vector) : before;
        combine(basis, subdomain, label, vector,
                after > least_new_part * before ? 1 / sqrt(after) : 0, vector, 0);
    }
}

void coarse_basis_fill(const coarse_basis *basis, const fnc_subdomain *subdomain) {
    int64_t fields = basis->solution->fields, first = basis->width * subdomain->unit.index;
    for (int64_t field = 0; field < fields; field++) {
        double *labels = coarse_basis_labels(basis, subdomain, field);
        FOR_EACH_POINT (point, &subdomain->layout.owned) {
            int64_t own = basis->given ? 0 : piece_of(subdomain, point) * fields + field;
            labels[point] = labels[point] < 0 ? -1 : (double)(first + own);
            for (int64_t vector = 0; vector < basis->vectors; vector++)
                weights_of(basis, subdomain, vector, field)[point] =
                    basis->given ? field_of(basis->given, subdomain, vector * fields + field)[point]
                                 : 1;
        }
    }
    for (int64_t own = coarse_basis_width(basis, subdomain); (own -= basis->vectors) >= 0;)
        orthonormalise(basis, subdomain, (double)(first + own));
}

double coarse_basis_largest(const coarse_basis *basis, const fnc_subdomain *subdomain,
                            double number, int64_t field) {
    int64_t vector = (int64_t)number % basis->vectors;
    const double *labels = coarse_basis_labels(basis, subdomain, field);
    const double *weights = weights_of(basis, subdomain, vector, field);
    double largest = 0;
    for (int64_t point = 0; point < subdomain->layout.points; point++)
        if (labels[point] == number - (double)vector)
            largest = fmax(largest, fabs(weights[point]));
    return largest;
}

void coarse_basis_add(const coarse_basis *basis, const fnc_subdomain *subdomain, double number,
                      double amount, const fnc_solution *sum) {
    int64_t vector = (int64_t)number % basis->vectors;
    for (int64_t field = 0; field < sum->fields; field++) {
        const double *labels = coarse_basis_labels(basis, subdomain, field);
        const double *weights = weights_of(basis, subdomain, vector, field);
        double *values = field_of(sum, subdomain, field);
        for (int64_t point = 0; point < subdomain->layout.points; point++)
            if (labels[point] == number - (double)vector)
                values[point] += amount * weights[point];
    }
}

static void list_once(fnc_slice *list, double number) {
    const double *listed = (const double *)list->bytes;
    for (size_t i = list->size / sizeof number; i-- > 0;)
        if (listed[i] == number)
            return;
    fnc_slice_write(list, &number, sizeof number);
}

static void copy_owned_values(const coarse_basis *basis, const fnc_subdomain *subdomain,
                              const coarse_part *part) {
    double *label = part->labels, *weight = part->weights;
    for (int64_t field = 0; field < basis->solution->fields; field++)
        FOR_EACH_POINT (point, &subdomain->layout.owned) {
            double number = coarse_basis_labels(basis, subdomain, field)[point];
            *label++ = number < 0 ? -1 : number - (double)(basis->width * subdomain->unit.index);
            for (int64_t vector = 0; vector < basis->vectors; vector++)
                *weight++ = weights_of(basis, subdomain, vector, field)[point];
        }
}

int coarse_basis_start_part(const coarse_basis *basis, const fnc_subdomain *subdomain,
                            coarse_part *part) {
    fnc_slice numbers = {0};
    for (int64_t field = 0; field < basis->solution->fields; field++) {
        const double *labels = coarse_basis_labels(basis, subdomain, field);
        for (int64_t vector = 0; vector < basis->vectors; vector++)
            for (int64_t point = 0; point < subdomain->layout.points; point++)
                if (labels[point] >= 0 && weights_of(basis, subdomain, vector, field)[point] != 0)
                    list_once(&numbers, labels[point] + (double)vector);
    }
    int status = numbers.out_of_memory
                     ? out_of_memory()
                     : coarse_part_make(basis->solution, subdomain, basis->width,
                                        (int64_t)(numbers.size / sizeof(double)), part);
    if (status == FNC_OK && numbers.bytes)
        memcpy(part->numbers, numbers.bytes, numbers.size);
    if (status == FNC_OK)
        copy_owned_values(basis, subdomain, part);
    slice_free(&numbers);
    return status;
}
