/* draws.nc in ArviZ's layout: a group "posterior" whose variables start with (chain, draw). */
#include "apps/common/netcdf_file.h"
#include "files.h"

#include <funcentric.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_AXES = 4, BLOCK_VALUES = 1 << 18 };

/* An axis whose coordinates are first, first + 1, and so on. */
static int put_numbered_axis(int group, const char *name, size_t length, int first, int *axis) {
    int variable;
    NETCDF_TRY(nc_def_dim(group, name, length, axis));
    NETCDF_TRY(nc_def_var(group, name, NC_INT, 1, axis, &variable));
    int *numbers = calloc(length, sizeof *numbers);
    if (!numbers)
        return NC_ENOMEM;
    for (size_t i = 0; i < length; i++)
        numbers[i] = first + (int)i;
    int status = nc_put_var_int(group, variable, numbers);
    free(numbers);
    return status;
}

static int put_id_axis(int group, const char *name, const rollcall_list *list,
                       const int64_t *source, size_t length, int *axis) {
    int variable;
    NETCDF_TRY(nc_def_dim(group, name, length, axis));
    NETCDF_TRY(nc_def_var(group, name, NC_STRING, 1, axis, &variable));
    const char **ids = calloc(length, sizeof *ids);
    if (!ids)
        return NC_ENOMEM;
    for (size_t i = 0; i < length; i++)
        ids[i] = list->ids[source[i]];
    int status = nc_put_var_string(group, variable, ids);
    free(ids);
    return status;
}

/* A run of the parameters in each draw. */
typedef struct draws_variable {
    const char *name, *meaning;
    int axis_count, axes[MAX_AXES];
    int64_t first, rows, columns;
} draws_variable;

/* Gathers many draws for each write, since one write costs as much as thousands of values. */
static int put_values(int group, int id, const draws_variable *variable, const posterior *fit) {
    int64_t width = variable->rows * variable->columns, most = BLOCK_VALUES / width + 1;
    float *block = calloc(most * width, sizeof *block);
    int status = block ? NC_NOERR : NC_ENOMEM;
    for (int64_t chain = 0; chain < fit->chains; chain++) {
        for (int64_t draw = 0; draw < fit->draws && !status; draw += most) {
            int64_t draws = fit->draws - draw < most ? fit->draws - draw : most;
            for (int64_t i = 0; i < draws; i++)
                memcpy(block + i * width, posterior_draw(fit, chain, draw + i) + variable->first,
                       width * sizeof *block);
            size_t start[MAX_AXES] = {chain, draw};
            size_t count[MAX_AXES] = {1, draws, variable->rows, variable->columns};
            status = nc_put_vara_float(group, id, start, count, block);
        }
    }
    free(block);
    return status;
}

static int put_variable(int group, const draws_variable *variable, const posterior *fit) {
    int id;
    NETCDF_TRY(
        nc_def_var(group, variable->name, NC_FLOAT, variable->axis_count, variable->axes, &id));
    NETCDF_TRY(nc_def_var_fill(group, id, NC_NOFILL, NULL));
    NETCDF_TRY(netcdf_put_attribute(group, id, "long_name", variable->meaning));
    return put_values(group, id, variable, fit);
}

static int put_posterior(int file, const chamber *house, const posterior *fit) {
    int group, chain, draw, member, vote, dim;
    NETCDF_TRY(nc_def_grp(file, "posterior", &group));
    NETCDF_TRY(netcdf_put_attribute(group, NC_GLOBAL, "inference_library", "funcentric"));
    NETCDF_TRY(netcdf_put_attribute(group, NC_GLOBAL, "inference_library_version", fnc_version()));
    NETCDF_TRY(netcdf_put_attribute(group, NC_GLOBAL, "model", "P(yea) = Phi(beta . x - alpha)"));
    NETCDF_TRY(put_numbered_axis(group, "chain", fit->chains, 0, &chain));
    NETCDF_TRY(put_numbered_axis(group, "draw", fit->draws, 0, &draw));
    NETCDF_TRY(put_id_axis(group, "member", &house->all.members, house->member_source, fit->members,
                           &member));
    NETCDF_TRY(
        put_id_axis(group, "vote", &house->all.votes, house->vote_source, fit->votes, &vote));
    NETCDF_TRY(put_numbered_axis(group, "dimension", fit->dims, 1, &dim));

    // clang-format off
    const draws_variable variables[] = {
        {"x", "ideal point", 4, {chain, draw, member, dim},
         posterior_x(fit, 0, 0), fit->members, fit->dims},
        {"beta", "discrimination", 4, {chain, draw, vote, dim},
         posterior_beta(fit, 0, 0), fit->votes, fit->dims},
        {"alpha", "difficulty", 3, {chain, draw, vote},
         posterior_alpha(fit, 0), fit->votes, 1},
    };
    // clang-format on
    for (size_t i = 0; i < sizeof variables / sizeof *variables; i++)
        NETCDF_TRY(put_variable(group, &variables[i], fit));
    return NC_NOERR;
}

int write_draws(const char *path, const chamber *house, const posterior *fit) {
    int file;
    if (netcdf_create(path, &file))
        return FNC_ERROR_SYSTEM;
    return netcdf_finish(path, file, put_posterior(file, house, fit));
}
