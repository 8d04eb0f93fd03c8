#include "lib/runtime/device_calls.h"

#include <stdlib.h>
#include <string.h>

int device_check(cl_int result, const char *action) {
    if (result == CL_SUCCESS)
        return FNC_OK;
    return fail(FNC_ERROR_SYSTEM, "the device could not %s: %s", action,
                starpu_opencl_error_string(result));
}

int device_reserve(device_buffer *buffer, size_t size) {
    if (buffer->memory && size <= buffer->capacity)
        return FNC_OK;
    device_buffer_free(buffer);
    cl_context context;
    cl_int result;
    starpu_opencl_get_current_context(&context);
    buffer->capacity = size + size / 8 + 64;
    buffer->memory = clCreateBuffer(context, CL_MEM_READ_WRITE, buffer->capacity, NULL, &result);
    return device_check(result, "find memory");
}

cl_mem fnc_device_scratch(fnc_device *device, int64_t slot, size_t size) {
    if (slot < 0 || slot >= USER_SLOTS) {
        fnc_fail("a device's scratch slots are 0 to %d", USER_SLOTS - 1);
        return NULL;
    }
    return device_reserve(&device->scratch[slot], size) ? NULL : device->scratch[slot].memory;
}

cl_command_queue fnc_device_queue(const fnc_device *device) {
    return device->queue;
}

cl_kernel fnc_device_kernel(fnc_device *device, const char *name) {
    const named_kernel *known = (const named_kernel *)device->kernels.bytes;
    for (size_t i = 0; i < device->kernels.size / sizeof *known; i++)
        if (strcmp(known[i].name, name) == 0)
            return known[i].kernel;
    named_kernel made = {strdup(name), clCreateKernel(device->program, name, NULL)};
    if (made.name && made.kernel && fnc_slice_write(&device->kernels, &made, sizeof made) == FNC_OK)
        return made.kernel;
    if (made.kernel)
        clReleaseKernel(made.kernel);
    free(made.name);
    fnc_fail("the program has no kernel %s", name);
    return NULL;
}

/* One size of group for every launch, since some drivers compile a kernel again for each. */
static size_t group_size(const fnc_device *device, cl_kernel kernel) {
    size_t usual = 64, most = 1;
    clGetKernelWorkGroupInfo(kernel, device->id, CL_KERNEL_WORK_GROUP_SIZE, sizeof most, &most,
                             NULL);
    return most < usual ? most : usual;
}

int fnc_device_launch(fnc_device *device, const char *name, int64_t items,
                      const fnc_kernel_argument *arguments) {
    cl_kernel kernel = fnc_device_kernel(device, name);
    if (!kernel)
        return FNC_ERROR_ARGUMENT;
    for (cl_uint i = 0; arguments && arguments[i].size > 0; i++)
        if (clSetKernelArg(kernel, i, arguments[i].size, arguments[i].value) != CL_SUCCESS)
            return fail(FNC_ERROR_ARGUMENT, "argument %u does not suit the kernel %s", i, name);
    if (items <= 0)
        return FNC_OK;
    size_t group = group_size(device, kernel), all = ((size_t)items + group - 1) / group * group;
    return device_check(
        clEnqueueNDRangeKernel(device->queue, kernel, 1, NULL, &all, &group, 0, NULL, NULL),
        "run a kernel");
}

int fnc_device_read(fnc_device *device, cl_mem buffer, void *data, size_t size) {
    return size == 0 ? FNC_OK
                     : device_check(clEnqueueReadBuffer(device->queue, buffer, CL_TRUE, 0, size,
                                                        data, 0, NULL, NULL),
                                    "send data");
}

int fnc_device_write(fnc_device *device, cl_mem buffer, const void *data, size_t size) {
    return size == 0 ? FNC_OK
                     : device_check(clEnqueueWriteBuffer(device->queue, buffer, CL_TRUE, 0, size,
                                                         data, 0, NULL, NULL),
                                    "take data");
}
