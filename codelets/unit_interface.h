/* A StarPU data interface for a work unit that holds an object of the user's. The object lives in
 * the user's memory and changes size, and only the user's functions can turn it into bytes. */
#ifndef FNC_UNIT_INTERFACE_H
#define FNC_UNIT_INTERFACE_H

#include "codelets/group.h"
#include "codelets/slice.h"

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
