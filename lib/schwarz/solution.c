/* Making and freeing solutions. */
#include "lib/schwarz/decomposition.h"
#include "lib/schwarz/overlap.h"

#include <stdlib.h>
#include <string.h>

int solution_check(const fnc_solution *solution, const char *function) {
    return solution ? decomposition_check(solution->decomposition, function)
                    : fail(FNC_ERROR_ARGUMENT, "%s needs a solution", function);
}

int solution_add_subdomain(fnc_solution *solution, const fnc_subdomain *subdomain) {
    void *values = NULL;
    if (solution->fields > INT64_MAX / FIELD_ALIGNMENT / subdomain->field_stride ||
        posix_memalign(&values, FIELD_ALIGNMENT,
                       values_length(solution, subdomain) * sizeof(double)) != 0)
        return fail(FNC_ERROR_MEMORY, "no memory for the fields of a subdomain");
    solution->values[subdomain->unit.index] = values;
    return FNC_OK;
}

static int allocate(fnc_solution *solution) {
    fnc_decomposition *decomposition = solution->decomposition;
    if (!(solution->values = calloc(decomposition->count, sizeof(double *))))
        return out_of_memory();
    for (int64_t index = 0; index < decomposition->count; index++)
        if (decomposition->subdomains[index])
            TRY(solution_add_subdomain(solution, decomposition->subdomains[index]));
    return FNC_OK;
}

static void clear(void *solution, fnc_subdomain *subdomain) {
    memset(field_of(solution, subdomain, 0), 0,
           values_length(solution, subdomain) * sizeof(double));
}

int solution_create(fnc_decomposition *decomposition, int64_t fields, solution_role role,
                    fnc_solution **result) {
    /* A device lays a subdomain out for the solutions that there were. */
    TRY(world_agree(&decomposition->runtime->world, decomposition_fetch(decomposition)));
    fnc_solution *solution = calloc(1, sizeof *solution);
    int status = solution ? FNC_OK : out_of_memory();
    if (solution) {
        *solution = (fnc_solution){.decomposition = decomposition,
                                   .next = decomposition->solutions,
                                   .role = role,
                                   .fields = fields};
        decomposition->solutions = solution;
        status = allocate(solution);
    }
    /* The first touch of new memory is slow, so the workers share it. */
    if (status == FNC_OK && role == ROLE_USER)
        status = decomposition_run(
            decomposition, subdomain_visit_codelets,
            &(subdomain_job){.before = clear, .context = solution, .needs_host = true});
    status = world_agree(&decomposition->runtime->world, status);
    if (status != FNC_OK && solution)
        solution_free(solution);
    *result = status == FNC_OK ? solution : NULL;
    return status;
}

int solution_borrow(fnc_decomposition *decomposition, int64_t fields, solution_role role,
                    fnc_solution **solution) {
    for (*solution = decomposition->solutions; *solution; *solution = (*solution)->next)
        if ((*solution)->role == role && (*solution)->fields == fields)
            return FNC_OK;
    return solution_create(decomposition, fields, role, solution);
}

void solution_free(fnc_solution *solution) {
    fnc_solution **place = &solution->decomposition->solutions;
    while (*place != solution)
        place = &(*place)->next;
    *place = solution->next;
    overlap_release(solution);
    for (int64_t index = 0; solution->values && index < solution->decomposition->count; index++)
        free(solution->values[index]);
    free(solution->values);
    free(solution);
}

int fnc_solution_create(fnc_decomposition *decomposition, int64_t fields, fnc_solution **solution) {
    TRY(decomposition_check(decomposition, __func__));
    const world *ranks = &decomposition->runtime->world;
    TRY(world_agree(ranks, fields > 0 && solution
                               ? FNC_OK
                               : fail(FNC_ERROR_ARGUMENT, "a solution needs a field and a place")));
    TRY(world_check_same(ranks, fields, "numbers of fields"));
    return solution_create(decomposition, fields, ROLE_USER, solution);
}

int fnc_solution_destroy(fnc_solution **solution) {
    if (!solution || !*solution)
        return FNC_OK;
    TRY(runtime_check((*solution)->decomposition->runtime, __func__));
    if ((*solution)->role != ROLE_USER || (*solution)->decomposition->iterating == *solution)
        return fail(FNC_ERROR_ARGUMENT, "the solution is in use by Schwarz iterations");
    fnc_decomposition *decomposition = (*solution)->decomposition;
    int status = decomposition_fetch(decomposition);
    solution_free(*solution);
    *solution = NULL;
    return world_agree(&decomposition->runtime->world, status);
}

const fnc_schwarz_report *fnc_solution_report(const fnc_solution *solution) {
    return solution ? &solution->report : NULL;
}
