#include "lib/mesh/mesh.h"

#include "lib/balance/round.h"
#include "lib/base/guard.h"

GUARDED_2(call_describe, int64_t, fnc_layout *)

int decomposition_check(fnc_decomposition *decomposition, const char *function) {
    if (!decomposition)
        return fail(FNC_ERROR_ARGUMENT, "%s needs a decomposition", function);
    TRY(runtime_check_caller(decomposition->runtime, function));
    return error_raise(&decomposition->broken);
}

int decomposition_describe(const fnc_decomposition *decomposition, int64_t index,
                           fnc_layout *layout) {
    *layout = (fnc_layout){.subdomains = decomposition->count};
    fnc_runtime *runtime = decomposition->runtime;
    error_clear();
    runtime->in_pattern = true;
    int result =
        call_describe(decomposition->describe, decomposition->describe_user, index, layout);
    runtime->in_pattern = false;
    return callback_error(result ? result : layout_finish(layout), "describe", "subdomain", index,
                          runtime->world.rank);
}

int solution_check(const fnc_solution *solution, const char *function) {
    return solution ? decomposition_check(solution->decomposition, function)
                    : fail(FNC_ERROR_ARGUMENT, "%s needs a solution", function);
}

int decomposition_fetch(fnc_decomposition *decomposition) {
    saved_error error = {0};
    for (int64_t index = 0; decomposition->devices && index < decomposition->count; index++) {
        fnc_subdomain *subdomain = decomposition->subdomains[index];
        if (!subdomain)
            continue;
        unit_fetch(decomposition->runtime, &subdomain->unit);
        error_save(&error, unit_error(decomposition->runtime, &subdomain->unit, "subdomain"));
    }
    return error_raise(&error);
}
