#include "lib/mesh/solution.h"

#include "lib/mesh/overlap.h"
#include "lib/mesh/subdomain.h"
#include "lib/mesh/visit.h"

#include <stdlib.h>
#include <string.h>

static int allocate(fnc_solution *solution) {
    fnc_decomposition *decomposition = solution->decomposition;
    solution->values = calloc(decomposition->count, sizeof(double *));
    solution->coarse_parts = calloc(decomposition->count, sizeof(fnc_slice));
    if (!solution->values || !solution->coarse_parts)
        return out_of_memory();
    for (int64_t index = 0; index < decomposition->count; index++)
        if (decomposition->subdomains[index])
            TRY(subdomain_add_values(decomposition->subdomains[index], solution));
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
    uint64_t serial = decomposition->runtime->objects_made++;
    fnc_solution *solution = calloc(1, sizeof *solution);
    int status = solution ? FNC_OK : out_of_memory();
    if (solution) {
        *solution = (fnc_solution){.decomposition = decomposition,
                                   .next = decomposition->solutions,
                                   .serial = serial,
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

void solution_drop_coarse_matrix(fnc_solution *solution) {
    if (solution->coarse_matrix)
        solution->free_coarse_matrix(solution->coarse_matrix);
    solution->coarse_matrix = NULL;
}

void solution_forget(fnc_solution *solution) {
    for (int64_t i = 0; solution->coarse_parts && i < solution->decomposition->count; i++)
        slice_free(&solution->coarse_parts[i]);
    solution_drop_coarse_matrix(solution);
    solution->memory = (solution_memory){0};
}

void solution_free(fnc_solution *solution) {
    fnc_solution **place = &solution->decomposition->solutions;
    while (*place != solution)
        place = &(*place)->next;
    *place = solution->next;
    overlap_release(solution);
    for (int64_t index = 0; solution->values && index < solution->decomposition->count; index++)
        free(solution->values[index]);
    solution_forget(solution);
    free(solution->coarse_parts);
    free(solution->values);
    free(solution);
}

int fnc_solution_create(fnc_decomposition *decomposition, int64_t fields, fnc_solution **solution) {
    TRY(decomposition_check(decomposition, __func__));
    int status = fields > 0 && solution
                     ? FNC_OK
                     : fail(FNC_ERROR_ARGUMENT, "a solution needs a field and a place");
    TRY(decomposition_meet(decomposition, decomposition->serial, __func__, status, fields,
                           "numbers of fields, or decompositions"));
    return solution_create(decomposition, fields, ROLE_USER, solution);
}

int fnc_solution_destroy(fnc_solution **solution) {
    if (!solution || !*solution)
        return FNC_OK;
    TRY(runtime_check_caller((*solution)->decomposition->runtime, __func__));
    if ((*solution)->role != ROLE_USER || (*solution)->decomposition->iterating == *solution)
        return fail(FNC_ERROR_ARGUMENT, "the solution is in use by Schwarz iterations");
    fnc_decomposition *decomposition = (*solution)->decomposition;
    int status = decomposition_fetch(decomposition);
    uint64_t serial = (*solution)->serial;
    solution_free(*solution);
    *solution = NULL;
    return decomposition_meet(decomposition, serial, __func__, status, 0, "solutions");
}

const fnc_schwarz_report *fnc_solution_report(const fnc_solution *solution) {
    return solution ? &solution->report : NULL;
}
