#include "lib/schwarz/probing.h"

#include "lib/mesh/overlap.h"
#include "lib/mesh/solution.h"
#include "lib/mesh/visit.h"
#include "lib/schwarz/coarse_basis.h"
#include "lib/schwarz/coarse_part.h"

#include <math.h>

/* A probe's size beside the field's. It must stand out from an inexact solve's error, and stay
 * where a nonlinear solve is nearly linear. */
static const double probe_size = 1e-2;

typedef struct prober {
    black_box problem;
    int64_t fields;
    fnc_solution *base;   /* what probes are added to */
    fnc_solution *answer; /* what the solves make of that */
    coarse_basis basis;
    double *sizes; /* of a probe, for each field */
    _Atomic int64_t most_columns;
    atomic_bool is_stale;
} prober;

static void copy(const fnc_subdomain *subdomain, const fnc_solution *from, const fnc_solution *to) {
    memcpy(field_of(to, subdomain, 0), field_of(from, subdomain, 0),
           values_length(from, subdomain) * sizeof(double));
}

/* A trial leaves no notes. */
static int solve(const black_box *problem, fnc_subdomain *subdomain) {
    double notes[FNC_NOTES];
    memcpy(notes, subdomain->notes, sizeof notes);
    if (problem->set_bc)
        TRY(unit_called(&subdomain->unit, "set_bc", problem->set_bc(problem->user, subdomain)));
    int result = problem->subdomain_solve(problem->user, subdomain);
    memcpy(subdomain->notes, notes, sizeof notes);
    return unit_called(&subdomain->unit, "subdomain_solve", result);
}

/* Starting from a solved state, an inexact solve spends its effort on the probe alone. */
static int find_base(void *context, fnc_subdomain *subdomain, double *largest) {
    const prober *self = context;
    const fnc_solution *solution = self->problem.solution;
    copy(subdomain, solution, self->problem.previous);
    TRY(solve(&self->problem, subdomain));
    copy(subdomain, solution, self->base);
    TRY(solve(&self->problem, subdomain));
    copy(subdomain, solution, self->answer);
    copy(subdomain, self->problem.previous, solution);
    for (int64_t field = 0; field < self->fields; field++)
        FOR_EACH_POINT (point, &subdomain->layout.owned)
            largest[field] =
                fmax(largest[field], fabs(field_of(self->base, subdomain, field)[point]));
    largest[self->fields] = (double)coarse_basis_width(&self->basis, subdomain);
    return FNC_OK;
}

static double random_share(fnc_random *random) {
    return 0.5 + fnc_random_uniform(random);
}

/* A value that the solves pass on unchanged is data, such as a Dirichlet value, and the basis must
 * leave it out. */
static int find_basis(void *context, fnc_subdomain *subdomain) {
    const prober *self = context;
    const fnc_solution *solution = self->problem.solution;
    const double rounding = 1e-8;
    fnc_random random, again;
    fnc_random_init(&random, 0, subdomain->unit.index, 0);
    again = random;
    for (int64_t field = 0; field < self->fields; field++)
        for (int64_t point = 0; point < subdomain->layout.points; point++)
            field_of(solution, subdomain, field)[point] =
                field_of(self->base, subdomain, field)[point] +
                self->sizes[field] * random_share(&random);
    TRY(solve(&self->problem, subdomain));
    for (int64_t field = 0; field < self->fields; field++)
        for (int64_t point = 0; point < subdomain->layout.points; point++) {
            double moved = field_of(solution, subdomain, field)[point] -
                           field_of(self->answer, subdomain, field)[point];
            bool is_data = fabs(moved / self->sizes[field] - random_share(&again)) < rounding;
            coarse_basis_labels(&self->basis, subdomain, field)[point] = is_data ? -1 : 0;
        }
    coarse_basis_fill(&self->basis, subdomain);
    copy(subdomain, self->problem.previous, solution);
    return FNC_OK;
}

/* The multiple of a column that is as large as a probe may be. */
static double probe_amount(const prober *self, const fnc_subdomain *subdomain, double number) {
    double amount = INFINITY;
    for (int64_t field = 0; field < self->fields; field++)
        amount = fmin(amount, self->sizes[field] /
                                  coarse_basis_largest(&self->basis, subdomain, number, field));
    return amount;
}

/* Adds `factor` times the response to what has been added to the base. What a solve has left alone
 * gets none, so that no correction can ever change it. */
static int add_response(const prober *self, fnc_subdomain *subdomain, double factor,
                        double *response) {
    const fnc_solution *solution = self->problem.solution;
    double *input = malloc(values_length(solution, subdomain) * sizeof *input), sum = 0;
    if (!input)
        return unit_check(&subdomain->unit, out_of_memory());
    memcpy(input, field_of(solution, subdomain, 0),
           values_length(solution, subdomain) * sizeof *input);
    int result = solve(&self->problem, subdomain);
    for (int64_t field = 0; field < self->fields; field++)
        FOR_EACH_POINT (point, &subdomain->layout.owned) {
            double output = field_of(solution, subdomain, field)[point];
            if (output != input[field * subdomain->field_stride + point])
                *response += factor * (output - field_of(self->answer, subdomain, field)[point]);
            sum += *response++;
        }
    free(input);
    copy(subdomain, self->problem.previous, solution);
    if (result == 0 && !isfinite(sum))
        return unit_fault(&subdomain->unit, FNC_ERROR_NUMERICAL,
                          "a solve for the coarse level left a NaN or an overflow");
    return result;
}

/* One probe with all the columns at once shows whether their responses still hold. */
static int check_part(void *context, fnc_subdomain *subdomain) {
    prober *self = context;
    const double largest_error = 1e-3;
    const fnc_solution *solution = self->problem.solution;
    coarse_part part = coarse_part_of(solution, subdomain);
    double *error = calloc(part.values + 1, sizeof *error), worst = 0;
    if (!error)
        return unit_check(&subdomain->unit, out_of_memory());
    fnc_random random;
    fnc_random_init(&random, 0, subdomain->unit.index, 1);
    copy(subdomain, self->base, solution);
    for (int64_t column = 0; column < part.columns; column++) {
        double amount = random_share(&random) * probe_amount(self, subdomain, part.numbers[column]);
        amount = isfinite(amount) ? amount : 0;
        coarse_basis_add(&self->basis, subdomain, part.numbers[column], amount, solution);
        for (int64_t value = 0; value < part.values; value++)
            error[value] -= amount * part.responses[column * part.values + value];
    }
    int result = add_response(self, subdomain, 1, error);
    for (int64_t value = 0; value < part.values; value++)
        worst =
            fmax(worst, fabs(error[value]) / self->sizes[value / subdomain->layout.owned.points]);
    free(error);
    if (worst > largest_error)
        self->is_stale = true;
    return result;
}

static void multiply_by_basis(const coarse_part *part, int64_t column) {
    const double *response = part->responses + column * part->values;
    for (int64_t value = 0; value < part->values; value++)
        for (int64_t vector = 0; part->labels[value] >= 0 && vector < part->vectors; vector++)
            part->products[((int64_t)part->labels[value] + vector) * part->columns + column] +=
                part->weights[value * part->vectors + vector] * response[value];
}

static int make_part(void *context, fnc_subdomain *subdomain) {
    prober *self = context;
    const fnc_solution *solution = self->problem.solution;
    coarse_part part;
    TRY(unit_check(&subdomain->unit, coarse_basis_start_part(&self->basis, subdomain, &part)));
    for (int64_t column = 0; column < part.columns; column++) {
        double amount = probe_amount(self, subdomain, part.numbers[column]);
        copy(subdomain, self->base, solution);
        coarse_basis_add(&self->basis, subdomain, part.numbers[column], amount, solution);
        TRY(add_response(self, subdomain, 1 / amount, part.responses + column * part.values));
        multiply_by_basis(&part, column);
    }
    for (int64_t most = self->most_columns; most < part.columns;)
        atomic_compare_exchange_weak(&self->most_columns, &most, part.columns);
    return FNC_OK;
}

static int on_all(prober *self, fnc_subdomain_fn *function) {
    fnc_decomposition *decomposition = self->base->decomposition;
    subdomain_job job = {.function = function, .name = "subdomain_solve", .user = self};
    return world_agree(&decomposition->runtime->world,
                       decomposition_run(decomposition, subdomain_solve_codelets, &job));
}

static int prepare(prober *self) {
    fnc_decomposition *decomposition = self->problem.solution->decomposition;
    self->sizes = calloc(self->fields + 1, sizeof *self->sizes);
    TRY(world_agree(&decomposition->runtime->world, self->sizes ? FNC_OK : out_of_memory()));
    TRY(solution_create(decomposition, self->fields, ROLE_PROBES, &self->base));
    TRY(solution_create(decomposition, self->fields, ROLE_PROBES, &self->answer));
    TRY(coarse_basis_open(&self->basis, self->problem.solution, self->problem.basis));
    TRY(decomposition_reduce(decomposition, find_base, self, FNC_MAX, self->fields + 1,
                             self->sizes));
    self->basis.width = (int64_t)self->sizes[self->fields];
    double largest = 0;
    for (int64_t field = 0; field < self->fields; field++)
        largest = fmax(largest, self->sizes[field]);
    for (int64_t field = 0; field < self->fields; field++)
        self->sizes[field] = probe_size * (self->sizes[field] > 0 ? self->sizes[field]
                                           : largest > 0          ? largest
                                                                  : 1);
    TRY(on_all(self, find_basis));
    return overlap_exchange(self->basis.values);
}

static int probe(prober *self, bool *has_made, int64_t *rounds) {
    enum { ROUNDS_TO_PREPARE = 3 };
    fnc_solution *solution = self->problem.solution;
    const world *ranks = &solution->decomposition->runtime->world;
    TRY(prepare(self));
    *rounds += ROUNDS_TO_PREPARE;
    if (solution->memory.basis_vectors) {
        ++*rounds;
        TRY(on_all(self, check_part));
        if (!world_max(ranks, self->is_stale))
            return FNC_OK;
    }
    *has_made = true;
    solution->memory.basis_vectors = basis_vectors_of(&self->problem);
    TRY(on_all(self, make_part));
    *rounds += world_max(ranks, self->most_columns);
    return FNC_OK;
}

int probing_run(const black_box *problem, bool *has_made, int64_t *rounds) {
    prober self = {.problem = *problem, .fields = problem->solution->fields};
    *has_made = false;
    int status = probe(&self, has_made, rounds);
    fnc_solution *spare[] = {self.base, self.answer, self.basis.values};
    for (size_t i = 0; i < sizeof spare / sizeof(fnc_solution *); i++)
        if (spare[i])
            solution_free(spare[i]);
    free(self.sizes);
    if (status != FNC_OK)
        solution_forget(problem->solution);
    return status;
}
