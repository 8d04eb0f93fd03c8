#include "lib/runtime/devices.h"

#include "lib/base/signals.h"
#include "lib/base/variables.h"

#include <stdlib.h>
#include <string.h>

#ifdef STARPU_USE_OPENCL
#include <dlfcn.h>

/* StarPU has loaded OpenCL, even where we were built without it. */
#define OPENCL(function) ((__typeof__(&(function)))dlsym(RTLD_DEFAULT, #function))

static void list_platform(device_list *list, cl_platform_id platform, cl_device_type kinds) {
    char name[128] = "";
    cl_device_id ids[MOST_DEVICES];
    cl_uint found = 0;
    OPENCL(clGetPlatformInfo)(platform, CL_PLATFORM_NAME, sizeof name, name, NULL);
    if (strcmp(name, "SOCL Platform") == 0 ||
        OPENCL(clGetDeviceIDs)(platform, kinds, MOST_DEVICES, ids, &found) != CL_SUCCESS)
        return;
    for (cl_uint i = 0; i < found && list->count < MOST_DEVICES; i++, list->count++) {
        char whole[1024] = "";
        OPENCL(clGetDeviceInfo)(ids[i], CL_DEVICE_NAME, sizeof whole, whole, NULL);
        snprintf(list->names[list->count], sizeof *list->names, "OpenCL %d (%.72s)", list->count,
                 whole);
        list->ids[list->count] = ids[i];
    }
}

static void list_devices(device_list *list) {
    enum { MOST_PLATFORMS = 4 };
    cl_platform_id platforms[MOST_PLATFORMS];
    cl_uint count = 0;
    cl_device_type kinds = CL_DEVICE_TYPE_GPU | CL_DEVICE_TYPE_ACCELERATOR;
    if (variable_count("STARPU_OPENCL_ON_CPUS") > 0)
        kinds |= CL_DEVICE_TYPE_CPU;
    if (variable_count("STARPU_OPENCL_ONLY_ON_CPUS") > 0)
        kinds = CL_DEVICE_TYPE_CPU;
    signal_actions actions = signals_save();
    if (OPENCL(clGetPlatformIDs))
        OPENCL(clGetPlatformIDs)(MOST_PLATFORMS, platforms, &count);
    for (cl_uint i = 0; i < count && i < MOST_PLATFORMS; i++)
        list_platform(list, platforms[i], kinds);
    signals_restore(&actions);
}

static bool can_open(void *id) {
    cl_context context = OPENCL(clCreateContext)(NULL, 1, &(cl_device_id){id}, NULL, NULL, NULL);
    return context && OPENCL(clReleaseContext)(context) == CL_SUCCESS;
}
#else
#define list_devices(list) ((void)(list))
#define can_open(id) false
#endif

/* A batch system may already have given each rank devices of its own. */
static int64_t view_of(const device_list *list) {
    static const char *const names[] = {"CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES",
                                        "GPU_DEVICE_ORDINAL", "ZE_AFFINITY_MASK"};
    uint64_t view = fnc_fingerprint(list->names, sizeof list->names, 0);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *visible = getenv(names[i]);
        if (visible)
            view = fnc_fingerprint(visible, strlen(visible), view);
    }
    return (int64_t)(view >> 1) | 1;
}

/* Counts the host's ranks that have this view, and those of them before us. */
static void count_alike(const world *host, int64_t view, int *alike, int *before) {
    int64_t views[host->size];
    world_allgather(host, &view, sizeof view, views);
    for (int rank = 0; rank < host->size; rank++) {
        *alike += rank != host->rank && views[rank] == view;
        *before += rank < host->rank && views[rank] == view;
    }
}

static unsigned chosen_by_hand(const char *numbers, int count) {
    unsigned share = 0;
    for (char *end; *numbers; numbers = end + (*end != '\0')) {
        long number = strtol(numbers, &end, 10);
        share |= end != numbers && number >= 0 && number < count ? 1U << number : 0;
    }
    return share;
}

void devices_find(device_list *list, const world *host, bool wanted, bool needs_one) {
    *list = (device_list){0};
    list_devices(list);
    int most = variable_count("STARPU_NOPENCL"), alike = 1, before = 0;
#ifndef HAVE_OPENCL
    wanted = false;
#endif
    wanted = wanted && most != 0 && list->count > 0;
    count_alike(host, wanted ? view_of(list) : 0, &alike, &before);
    if (!wanted)
        return;
    for (int device = before; device < list->count; device += alike)
        list->share |= 1U << device;
    if (!list->share && needs_one)
        list->share = 1U << before % list->count;
    if (variable_text("STARPU_WORKERS_OPENCLID"))
        list->share = chosen_by_hand(variable_text("STARPU_WORKERS_OPENCLID"), list->count);
    for (int device = list->count - 1; most > 0 && device >= 0; device--)
        if (__builtin_popcount(list->share) > most)
            list->share &= ~(1U << device);
}

int devices_claim(device_list *list, int rank) {
    int status = FNC_OK;
    signal_actions actions = signals_save();
    for (int device = list->count - 1; device >= 0; device--) {
        if (!(list->share & 1U << device) || can_open(list->ids[device]))
            continue;
        list->share &= ~(1U << device);
        status = fail(
            FNC_ERROR_SYSTEM,
            "%s on rank %d is left out: it cannot be opened, and may be in use by another process",
            list->names[device], rank);
    }
    signals_restore(&actions);
    return status;
}
