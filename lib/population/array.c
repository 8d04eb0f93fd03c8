#include "lib/population/array.h"

#include "lib/base/error.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

typedef struct walker_array {
    fnc_walker_array shown;
    size_t walker_size;
    int64_t capacity;
} walker_array;

static char *walker_at(const walker_array *array, int64_t walker) {
    return (char *)array->shown.walkers + walker * array->walker_size;
}

static int set_count(walker_array *array, int64_t count) {
    fnc_walker_array *shown = &array->shown;
    if (count < 0)
        return fail(FNC_ERROR_ARGUMENT, "a block cannot have %" PRId64 " walkers", count);
    if (count >= array->capacity) {
        if ((size_t)count > SIZE_MAX / 4 / (array->walker_size + sizeof(double)))
            return out_of_memory();
        int64_t capacity = count + count / 4 + 1;
        void *walkers = realloc(shown->walkers, capacity * array->walker_size);
        if (!walkers)
            return out_of_memory();
        shown->walkers = walkers;
        double *markers = realloc(shown->markers, capacity * sizeof *markers);
        if (!markers)
            return out_of_memory();
        shown->markers = markers;
        array->capacity = capacity;
    }
    for (int64_t walker = shown->count; walker < count; walker++)
        shown->markers[walker] = 1;
    shown->count = count;
    return FNC_OK;
}

int fnc_walker_array_resize(fnc_walker_array *shown, int64_t count) {
    walker_array *array = (walker_array *)shown;
    int64_t before = shown->count;
    TRY(set_count(array, count));
    if (count > before)
        memset(walker_at(array, before), 0, (count - before) * array->walker_size);
    return FNC_OK;
}

static int destroy(void *user, void *walkers) {
    (void)user;
    fnc_walker_array *array = walkers;
    free(array->walkers);
    free(array->markers);
    free(array);
    return FNC_OK;
}

int array_create(size_t walker_size, void **walkers) {
    walker_array *array = calloc(1, sizeof *array);
    if (!array)
        return out_of_memory();
    array->walker_size = walker_size;
    int status = set_count(array, 0);
    if (status == FNC_OK)
        *walkers = array;
    else
        destroy(NULL, array);
    return status;
}

static int len(void *user, void *walkers, int64_t *count) {
    (void)user;
    const walker_array *array = walkers;
    *count = array->shown.count;
    return *count < array->capacity
               ? FNC_OK
               : fnc_fail("the count was raised by hand: use fnc_walker_array_resize");
}

static int get_marker(void *user, void *walkers, int64_t walker, double *marker) {
    (void)user;
    *marker = ((fnc_walker_array *)walkers)->markers[walker];
    return FNC_OK;
}

double *array_markers(const fnc_walker_methods *methods, void *walkers) {
    return methods->get_marker == get_marker ? ((fnc_walker_array *)walkers)->markers : NULL;
}

static int append(void *user, void *walkers, int64_t walker, int64_t copies) {
    (void)user;
    walker_array *array = walkers;
    int64_t before = array->shown.count;
    TRY(set_count(array, before + copies));
    for (int64_t copy = before; copy < before + copies; copy++)
        memcpy(walker_at(array, copy), walker_at(array, walker), array->walker_size);
    return FNC_OK;
}

static int delete_walker(void *user, void *walkers, int64_t walker) {
    (void)user;
    walker_array *array = walkers;
    memmove(walker_at(array, walker), walker_at(array, --array->shown.count), array->walker_size);
    return FNC_OK;
}

static int cut_slice(void *user, void *walkers, int64_t keep, fnc_slice *slice) {
    (void)user;
    walker_array *array = walkers;
    TRY(fnc_slice_write(slice, walker_at(array, keep),
                        (array->shown.count - keep) * array->walker_size));
    return set_count(array, keep);
}

static int paste_slice(void *user, void *walkers, const void *slice, size_t size) {
    (void)user;
    walker_array *array = walkers;
    int64_t before = array->shown.count, count = (int64_t)(size / array->walker_size);
    TRY(set_count(array, before + count));
    memcpy(walker_at(array, before), slice, count * array->walker_size);
    return FNC_OK;
}

void array_complete_methods(fnc_walker_methods *methods) {
    methods->len = methods->len ? methods->len : len;
    methods->get_marker = methods->get_marker ? methods->get_marker : get_marker;
    methods->append = methods->append ? methods->append : append;
    methods->delete_walker = methods->delete_walker ? methods->delete_walker : delete_walker;
    methods->cut_slice = methods->cut_slice ? methods->cut_slice : cut_slice;
    methods->paste_slice = methods->paste_slice ? methods->paste_slice : paste_slice;
    methods->destroy = destroy;
}

bool array_supplies_all(const fnc_walker_methods *methods) {
    return methods->len == len && methods->get_marker == get_marker && methods->append == append &&
           methods->delete_walker == delete_walker;
}
