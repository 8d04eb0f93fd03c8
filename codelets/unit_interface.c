#include "codelets/unit_interface.h"

#include <funcentric.h>
#include <stdlib.h>
#include <string.h>

typedef struct unit_interface {
    work_unit *unit;
    const unit_packing *packing;
    device_copy copy;
} unit_interface;

#if STARPU_MINOR_VERSION >= 4
typedef int home_node;
#else
typedef unsigned home_node;
#endif

static unit_interface *interface_of(starpu_data_handle_t handle) {
    return starpu_data_get_interface_on_node(handle, STARPU_MAIN_RAM);
}

/* Every memory node of the host sees the one object. A device's memory is found when the unit is
 * copied there, because its size changes. */
static void register_handle(starpu_data_handle_t handle, home_node home, void *interface) {
    (void)home;
    for (unsigned node = 0; node < STARPU_MAXNODES; node++)
        memcpy(starpu_data_get_interface_on_node(handle, node), interface, sizeof(unit_interface));
}

static starpu_ssize_t allocate_nothing(void *interface, unsigned node) {
    (void)interface, (void)node;
    return 0;
}

void device_buffer_free(device_buffer *buffer) {
#ifdef HAVE_OPENCL
    if (buffer->memory)
        clReleaseMemObject(buffer->memory);
#endif
    *buffer = (device_buffer){0};
}

device_copy *unit_device_copy(void *buffer) {
    return &((unit_interface *)buffer)->copy;
}

static void free_on_node(void *interface, unsigned node) {
    (void)node;
    device_buffer_free(&unit_device_copy(interface)->values);
    device_buffer_free(&unit_device_copy(interface)->other);
}

static int copy_nothing(void *from, unsigned from_node, void *to, unsigned to_node) {
    (void)from, (void)from_node, (void)to, (void)to_node;
    return 0;
}

/* StarPU cannot be told of a failure, so it waits in the unit for its next turn. */
static int copy(unit_interface *on_device, bool to_device) {
    work_unit *unit = on_device->unit;
    if (unit->result == 0 &&
        unit_check(unit, on_device->packing->copy(unit, &on_device->copy, to_device)))
        unit->reason = strdup(fnc_error_message());
    return 0;
}

static int copy_to_device(void *from, unsigned from_node, void *to, unsigned to_node) {
    (void)from, (void)from_node, (void)to_node;
    return copy(to, true);
}

static int copy_to_host(void *from, unsigned from_node, void *to, unsigned to_node) {
    (void)from_node, (void)to, (void)to_node;
    return copy(from, false);
}

static size_t bytes_on_node(starpu_data_handle_t handle) {
    const unit_interface *interface = interface_of(handle);
    return interface->packing->size(interface->unit);
}

/* StarPU need not count memory that it does not allocate. */
static size_t bytes_allocated(starpu_data_handle_t handle) {
    (void)handle;
    return 0;
}

static uint32_t footprint(starpu_data_handle_t handle) {
    return (uint32_t)interface_of(handle)->unit->index;
}

static int is_same_unit(void *a, void *b) {
    return ((unit_interface *)a)->unit == ((unit_interface *)b)->unit;
}

/* The caller frees the bytes. */
static int pack(starpu_data_handle_t handle, unsigned node, void **bytes, starpu_ssize_t *size) {
    (void)node;
    *size = -1; /* unknown until it is done */
    if (!bytes)
        return 0;
    unit_interface *interface = interface_of(handle);
    fnc_slice slice = {0};
    int result = interface->packing->pack(interface->unit, &slice);
    *bytes = slice.bytes;
    *size = (starpu_ssize_t)slice.size;
    return result;
}

/* The caller keeps the bytes. */
static int unpack(starpu_data_handle_t handle, unsigned node, void *bytes, size_t size) {
    (void)node;
    unit_interface *interface = interface_of(handle);
    return interface->packing->unpack(interface->unit, bytes, size);
}

static const struct starpu_data_copy_methods copy_methods = {
    .ram_to_ram = copy_nothing, .ram_to_opencl = copy_to_device, .opencl_to_ram = copy_to_host};

static struct starpu_data_interface_ops unit_operations = {
    .name = "funcentric unit",
    .interfaceid = STARPU_UNKNOWN_INTERFACE_ID,
    .interface_size = sizeof(unit_interface),
    .register_data_handle = register_handle,
    .allocate_data_on_node = allocate_nothing,
    .free_data_on_node = free_on_node,
    .dontcache = 1,
    .copy_methods = &copy_methods,
    .get_size = bytes_on_node,
    .get_alloc_size = bytes_allocated,
    .footprint = footprint,
    .compare = is_same_unit,
    .pack_data = pack,
    .unpack_data = unpack};

void unit_register(work_unit *unit, const unit_packing *packing) {
    if (unit_operations.interfaceid == STARPU_UNKNOWN_INTERFACE_ID)
        unit_operations.interfaceid = starpu_data_interface_get_next_id();
    unit_interface interface = {.unit = unit, .packing = packing};
    starpu_data_register(&unit->handle, STARPU_MAIN_RAM, &interface, &unit_operations);
    /* A round of tasks ends before the next begins, so there are no dependencies to infer. */
    starpu_data_set_sequential_consistency_flag(unit->handle, 0);
}

void unit_pack(work_unit *unit, fnc_slice *slice) {
    void *bytes = NULL;
    starpu_ssize_t size = 0;
    starpu_data_pack(unit->handle, &bytes, &size);
    *slice = (fnc_slice){.bytes = bytes, .size = size, .capacity = size};
}
