/* Stands in for this folder in a build without OpenCL. */
#include "lib/opencl/variants.h"
#include "lib/runtime/error.h"

static int refuse(const void *variant) {
    return variant ? fail(FNC_ERROR_ARGUMENT, "this funcentric was built without OpenCL") : FNC_OK;
}

int sweep_use_variant(evaluation_problem *problem, const fnc_sweep_options *options) {
    (void)problem;
    return refuse(options->opencl);
}

int population_use_variant(population_model *model, const fnc_population_options *options) {
    (void)model;
    return refuse(options->opencl);
}
