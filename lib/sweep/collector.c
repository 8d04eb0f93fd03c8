#include "lib/sweep/collector.h"

#include <math.h>

static int64_t window_for(double bytes_per_call) {
    const double usual_bytes = 1 << 20, most_bytes = 128 << 20, usual_calls = 256, least_calls = 4;
    double bytes = fmax(bytes_per_call, 8);
    return (int64_t)fmax(fmax(usual_bytes / bytes, fmin(usual_calls, most_bytes / bytes)),
                         least_calls);
}

void collector_open(collector *outputs, bool streaming) {
    *outputs = (collector){.streaming = streaming, .window = window_for(0)};
    pthread_mutex_init(&outputs->lock, NULL);
}

void collector_close(collector *outputs) {
    output_store_free(&outputs->held);
    pthread_mutex_destroy(&outputs->lock);
}

int collector_resume(collector *outputs, const checkpoint *store, journal_query query,
                     range_set *missing) {
    TRY(journal_read(store->earlier, query, &outputs->held, missing));
    outputs->finished = outputs->held.count;
    for (size_t i = 0; i < outputs->held.length && !outputs->streaming; i++)
        TRY(journal_fetch(&outputs->held.runs[i]));
    return store->path ? journal_open(&outputs->journal, store) : FNC_OK;
}

int collector_add(collector *outputs, output_run run) {
    int64_t count = run.outputs.count;
    if (count == 0) {
        records_free(&run.outputs);
        return FNC_OK;
    }
    if (outputs->submitted)
        input_table_drop(outputs->submitted, run.first, count);
    double bytes_per_call = (double)records_packed_size(&run.outputs) / (double)count;
    pthread_mutex_lock(&outputs->lock);
    /* It rises at once and falls slowly, since it guards memory. */
    outputs->bytes_per_call = fmax(bytes_per_call, 0.75 * outputs->bytes_per_call);
    outputs->window = window_for(outputs->bytes_per_call);
    int status = journal_append(&outputs->journal, &run);
    if (status == FNC_OK)
        status = output_store_add(&outputs->held, run);
    else
        records_free(&run.outputs);
    if (status == FNC_OK)
        outputs->finished += count;
    pthread_mutex_unlock(&outputs->lock);
    return status;
}

int collector_add_saved(collector *outputs, output_run run) {
    pthread_mutex_lock(&outputs->lock);
    int status = output_store_add(&outputs->held, run);
    outputs->finished += status == FNC_OK ? run.outputs.count : 0;
    pthread_mutex_unlock(&outputs->lock);
    return status;
}

int collector_note_input(collector *outputs, int64_t index, uint64_t fingerprint) {
    pthread_mutex_lock(&outputs->lock);
    int status = journal_append_input(&outputs->journal, index, fingerprint);
    pthread_mutex_unlock(&outputs->lock);
    return status;
}

bool collector_take_next(collector *outputs, output_run *run) {
    pthread_mutex_lock(&outputs->lock);
    bool takes_any = outputs->unordered && outputs->held.length > 0;
    bool found = output_store_take(&outputs->held,
                                   takes_any ? outputs->held.runs->first : outputs->delivered, run);
    pthread_mutex_unlock(&outputs->lock);
    return found;
}

output_store collector_take_all(collector *outputs) {
    pthread_mutex_lock(&outputs->lock);
    output_store all = outputs->held;
    outputs->held = (output_store){0};
    pthread_mutex_unlock(&outputs->lock);
    return all;
}

held_outputs collector_look(collector *outputs) {
    pthread_mutex_lock(&outputs->lock);
    held_outputs held = {outputs->held.count, outputs->held.packed_size};
    pthread_mutex_unlock(&outputs->lock);
    return held;
}
