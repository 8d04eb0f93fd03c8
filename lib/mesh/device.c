/* A subdomain on a device. One buffer holds its fields, and another its sent, received and owned
 * points, so that only edges and norms cross to the host. */
#include "lib/base/guard.h"
#include "lib/mesh/mesh.h"
#include "lib/runtime/device_program.h"

#include <stdlib.h>
#include <string.h>

GUARDED_2(call_variant, fnc_device *, fnc_subdomain *)

enum { OWNED = RECEIVED + 1, LISTS, MEASURING_LANES = 256 };

typedef struct variant_pair {
    fnc_subdomain_fn *function;
    fnc_opencl_subdomain_fn *variant;
} variant_pair;

static fnc_device *device_of(const fnc_subdomain *subdomain) {
    return current_device(subdomain->decomposition->program);
}

/* With a NULL solution, the length of them all. */
static int64_t first_value(const fnc_subdomain *subdomain, const fnc_solution *solution) {
    int64_t first = 0;
    for (const fnc_solution *each = subdomain->decomposition->solutions; each && each != solution;
         each = each->next)
        first += values_length(each, subdomain);
    return first;
}

static int64_t list_length(const fnc_layout *layout, int list) {
    int64_t length = list == OWNED ? layout->owned.points : 0;
    for (int64_t i = 0; list != OWNED && i < layout->link_count; i++)
        length += layout->links[i].lists[list].points;
    return length;
}

static int64_t list_start(const fnc_layout *layout, int list) {
    return list == 0 ? 0 : list_start(layout, list - 1) + list_length(layout, list - 1);
}

static int64_t *spell_out(const run_list *list, int64_t *points) {
    for (int64_t run = 0; run < list->length; run++)
        for (int64_t i = 0; i < list->runs[run].count; i++)
            *points++ = list->runs[run].first + i;
    return points;
}

static int send_lists(const fnc_subdomain *subdomain, device_buffer *buffer) {
    const fnc_layout *layout = &subdomain->layout;
    size_t size = list_start(layout, LISTS) * sizeof(int64_t);
    TRY(device_reserve(buffer, size));
    int64_t *points = malloc(size + 1), *next = points;
    if (!points)
        return out_of_memory();
    for (int direction = SENT; direction <= RECEIVED; direction++)
        for (int64_t i = 0; i < layout->link_count; i++)
            next = spell_out(&layout->links[i].lists[direction], next);
    spell_out(&layout->owned, next);
    int status = fnc_device_write(device_of(subdomain), buffer->memory, points, size);
    free(points);
    return status;
}

static int copy_subdomain(work_unit *unit, device_copy *copy, bool to_device) {
    const fnc_subdomain *subdomain = (fnc_subdomain *)unit;
    cl_command_queue queue = device_of(subdomain)->queue;
    if (to_device && !copy->other.memory)
        TRY(send_lists(subdomain, &copy->other));
    if (to_device)
        TRY(device_reserve(&copy->values, first_value(subdomain, NULL) * sizeof(double)));
    for (fnc_solution *each = subdomain->decomposition->solutions; each; each = each->next) {
        size_t offset = first_value(subdomain, each) * sizeof(double);
        size_t size = values_length(each, subdomain) * sizeof(double);
        double *host = field_of(each, subdomain, 0);
        cl_mem memory = copy->values.memory;
        TRY(device_check(
            to_device
                ? clEnqueueWriteBuffer(queue, memory, CL_TRUE, offset, size, host, 0, NULL, NULL)
                : clEnqueueReadBuffer(queue, memory, CL_TRUE, offset, size, host, 0, NULL, NULL),
            "copy a subdomain"));
    }
    return FNC_OK;
}

static int copy_solution(fnc_subdomain *subdomain, const fnc_solution *from,
                         const fnc_solution *to) {
    cl_mem memory = subdomain->unit.on_device->values.memory;
    return device_check(clEnqueueCopyBuffer(device_of(subdomain)->queue, memory, memory,
                                            first_value(subdomain, from) * sizeof(double),
                                            first_value(subdomain, to) * sizeof(double),
                                            values_length(from, subdomain) * sizeof(double), 0,
                                            NULL, NULL),
                        "copy a solution");
}

/* On the device each field's points of all links lie together; in the overlap buffer each link's.
 */
static void sort_edges(const fnc_layout *layout, const fnc_solution *solution, int direction,
                       double *packed) {
    for (int64_t field = 0; field < solution->fields; field++)
        for (int64_t i = 0; i < layout->link_count; i++) {
            int64_t points = layout->links[i].lists[direction].points;
            double *place = solution->overlap +
                            layout->links[i].offsets[direction] * solution->fields + field * points;
            memcpy(direction == SENT ? place : packed, direction == SENT ? packed : place,
                   points * sizeof *packed);
            packed += points;
        }
}

static int carry_edges(fnc_subdomain *subdomain, const fnc_solution *solution, int direction,
                       double *packed, size_t size) {
    const fnc_layout *layout = &subdomain->layout;
    fnc_device *device = device_of(subdomain);
    device_copy *copy = subdomain->unit.on_device;
    device_buffer *buffer = &device->scratch[SLOT_VALUES];
    int64_t count = list_length(layout, direction), start = list_start(layout, direction);
    int64_t first = first_value(subdomain, solution), packing = direction == SENT;
    TRY(device_reserve(buffer, size));
    if (!packing) {
        sort_edges(layout, solution, direction, packed);
        TRY(fnc_device_write(device, buffer->memory, packed, size));
    }
    TRY(fnc_device_launch(device, "fnc_copy_points", count,
                          (fnc_kernel_argument[]){FNC_ARGUMENT(count),
                                                  FNC_ARGUMENT(solution->fields),
                                                  FNC_ARGUMENT(subdomain->field_stride),
                                                  FNC_ARGUMENT(first),
                                                  FNC_ARGUMENT(copy->values.memory),
                                                  FNC_ARGUMENT(start),
                                                  FNC_ARGUMENT(copy->other.memory),
                                                  FNC_ARGUMENT(buffer->memory),
                                                  FNC_ARGUMENT(packing),
                                                  {0}}));
    if (!packing)
        return device_check(clFinish(device->queue), "take an overlap");
    TRY(fnc_device_read(device, buffer->memory, packed, size));
    sort_edges(layout, solution, direction, packed);
    return FNC_OK;
}

static int copy_edges(fnc_subdomain *subdomain, const fnc_solution *solution, int direction) {
    size_t size = list_length(&subdomain->layout, direction) * solution->fields * sizeof(double);
    double *packed = calloc(size + 1, 1);
    int status =
        packed ? carry_edges(subdomain, solution, direction, packed, size) : out_of_memory();
    free(packed);
    return status;
}

static int measure(fnc_subdomain *subdomain, const fnc_solution *solution,
                   const fnc_solution *previous, bool owned) {
    fnc_device *device = device_of(subdomain);
    device_copy *copy = subdomain->unit.on_device;
    device_buffer *buffer = &device->scratch[SLOT_VALUES];
    double sums[MEASURING_LANES][2];
    int list = owned ? OWNED : RECEIVED;
    int64_t lanes = MEASURING_LANES, count = list_length(&subdomain->layout, list);
    int64_t start = list_start(&subdomain->layout, list);
    int64_t now = first_value(subdomain, solution), before = first_value(subdomain, previous);
    TRY(device_reserve(buffer, sizeof sums));
    TRY(fnc_device_launch(device, "fnc_measure", lanes,
                          (fnc_kernel_argument[]){FNC_ARGUMENT(lanes),
                                                  FNC_ARGUMENT(count),
                                                  FNC_ARGUMENT(solution->fields),
                                                  FNC_ARGUMENT(subdomain->field_stride),
                                                  FNC_ARGUMENT(now),
                                                  FNC_ARGUMENT(before),
                                                  FNC_ARGUMENT(copy->values.memory),
                                                  FNC_ARGUMENT(start),
                                                  FNC_ARGUMENT(copy->other.memory),
                                                  FNC_ARGUMENT(buffer->memory),
                                                  {0}}));
    TRY(fnc_device_read(device, buffer->memory, sums, sizeof sums));
    for (int lane = 0; lane < MEASURING_LANES; lane++) {
        subdomain->change += sums[lane][0];
        subdomain->norm += sums[lane][1];
    }
    return FNC_OK;
}

static fnc_opencl_subdomain_fn *variant_of(const fnc_decomposition *decomposition,
                                           fnc_subdomain_fn *function) {
    const variant_pair *pairs = (const variant_pair *)decomposition->variants.bytes;
    for (size_t i = decomposition->variants.size / sizeof *pairs; i-- > 0;)
        if (pairs[i].function == function)
            return pairs[i].variant;
    return NULL;
}

static bool has_variant(const fnc_decomposition *decomposition, fnc_subdomain_fn *function) {
    return variant_of(decomposition, function) != NULL;
}

static int run_variant(fnc_subdomain_fn *function, void *user, fnc_subdomain *subdomain) {
    fnc_device *device = device_of(subdomain);
    fnc_opencl_subdomain_fn *variant = variant_of(subdomain->decomposition, function);
    TRY(variant ? call_variant(variant, user, device, subdomain)
                : fnc_fail("it has no OpenCL variant"));
    return device_check(clFinish(device->queue), "finish its work");
}

int fnc_opencl_add_variant(fnc_decomposition *decomposition, fnc_opencl_program *program,
                           fnc_subdomain_fn *function, fnc_opencl_subdomain_fn *variant) {
    static const subdomain_methods methods = {copy_solution, copy_edges, measure};
    static const device_support support = {has_variant, run_variant, copy_subdomain};
    if (!decomposition || !function || !variant ||
        (decomposition->program && decomposition->program != program))
        return fail(FNC_ERROR_ARGUMENT,
                    "%s needs a decomposition, its one program, and both functions", __func__);
    TRY(variant_check(program, decomposition->options.thread_safe));
    TRY(fnc_slice_write(&decomposition->variants, &(variant_pair){function, variant},
                        sizeof(variant_pair)));
    decomposition->program = program;
    decomposition->devices = program->device_mask;
    decomposition->methods[ON_DEVICE] = &methods;
    decomposition->device_support = &support;
    return FNC_OK;
}

cl_mem fnc_opencl_field(fnc_subdomain *subdomain, const fnc_solution *solution, int64_t field,
                        int64_t *first) {
    if (!subdomain->unit.on_device || !subdomain_has_field(subdomain, solution, field))
        return NULL;
    *first = first_value(subdomain, solution) + field * subdomain->field_stride;
    return subdomain->unit.on_device->values.memory;
}
