/* A StarPU data interface for a work unit that holds an object of the user's. The object lives in
 * the user's memory and changes size, and only the user's functions can turn it into bytes. */
#ifndef FNC_UNIT_INTERFACE_H
#define FNC_UNIT_INTERFACE_H

#include "codelets/cost_model.h"
#include "lib/base/slice.h"

typedef struct device_buffer {
    struct _cl_mem *memory;
    size_t capacity;
} device_buffer;

/* A unit as one device holds it. */
typedef struct device_copy {
    device_buffer values, other;
} device_copy;

/* The first member of a block or a subdomain. */
typedef struct work_unit {
    starpu_data_handle_t handle;
    int64_t index;
    double seconds;                    /* of its last turn */
    double kind_seconds[WORKER_KINDS]; /* of its last on each kind of worker; 0 for none */
    unsigned device;        /* the bit of the device that has its values; 0 for the host */
    device_copy *on_device; /* during a turn on a device */
    /* How its last turn failed, if it did. */
    int result;
    const char *callback; /* NULL where the library itself found the fault: `result` is a status */
    char *reason;
} work_unit;

/* Passes on a callback's result, and notes the name of the first one that fails. */
static inline int unit_called(work_unit *unit, const char *callback, int result) {
    if (result != 0 && unit->result == 0) {
        unit->result = result;
        unit->callback = callback;
    }
    return result;
}

/* Fails a turn with a status and message of the library's own. */
#define unit_fault(unit, status, ...) (fnc_fail(__VA_ARGS__), unit_called(unit, NULL, status))

/* The same for a status that a function of the library's has returned. */
#define unit_check(unit, status) unit_called(unit, NULL, status)

/* These run on the thread that calls starpu_data_pack or starpu_data_unpack, and report failure
 * through the unit. Packing may empty the unit. */
typedef struct unit_packing {
    int (*pack)(work_unit *unit, struct fnc_slice *slice);
    int (*unpack)(work_unit *unit, const void *bytes, size_t size);
    /* For devices: about how many bytes it has, and copying them, on the device's thread. */
    size_t (*size)(const work_unit *unit);
    int (*copy)(work_unit *unit, device_copy *copy, bool to_device);
} unit_packing;

/* Sets unit->handle. */
void unit_register(work_unit *unit, const unit_packing *packing);

/* Packs through the handle, into an empty slice. */
void unit_pack(work_unit *unit, struct fnc_slice *slice);

/* The copy in one of a codelet's buffers. */
device_copy *unit_device_copy(void *buffer);

void device_buffer_free(device_buffer *buffer);

#endif
