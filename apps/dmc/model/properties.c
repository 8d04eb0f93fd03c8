#include "properties.h"

#include <math.h>
#include <stdlib.h>

static const dmc_value unknown = {NAN, NAN};

typedef struct analysis {
    const dmc_settings *settings;
    const dmc_records *records;
    double timestep;
    int64_t spacing;
    /* Each has room for every step. */
    double *step_weights, *values, *weights;
    /* The samples in hand, whose weights are in `weights`. */
    const dmc_sample *samples;
    int64_t count;
} analysis;

static dmc_value mean_of(const analysis *self, int64_t count) {
    if (count < 1)
        return unknown;
    dmc_mean mean = dmc_reblock(self->values, self->weights, count);
    return (dmc_value){mean.value, mean.error};
}

/* Late in the tuning, alpha changes too little to matter. A tenth of the variational phase is left
 * for the walkers to settle. */
static dmc_value variational_energy(const analysis *self) {
    const dmc_settings *settings = self->settings;
    if (!settings->gas.plain && !dmc_interacts(&settings->gas))
        return (dmc_value){(double)settings->gas.particles * (1 + settings->gas.lambda / 2), 0};
    int64_t count = settings->variational ? settings->variational * 9 / 10 : settings->tuning / 2;
    for (int64_t i = 0; i < count; i++) {
        self->values[i] = self->records->trace[dmc_first_branching(settings) - count + i].energy;
        self->weights[i] = 1;
    }
    return mean_of(self, count);
}

static void weigh_steps(const analysis *self, double further_time) {
    dmc_undo_steering(self->settings, self->timestep,
                      self->records->trace + dmc_first_sampled(self->settings), further_time,
                      self->step_weights);
}

static dmc_value mixed_trap_energy(const analysis *self) {
    const double *energies = self->records->trap_energies + dmc_first_sampled(self->settings);
    int64_t count = 0;
    weigh_steps(self, 0);
    for (int64_t step = 0; step < self->settings->steps; step++)
        if (!isnan(energies[step])) {
            self->values[count] = energies[step];
            self->weights[count++] = self->step_weights[step];
        }
    return mean_of(self, count);
}

/* Those of the steps from `start` to `end`, less the first few. */
static void take_samples(analysis *self, int64_t start, int64_t end, int64_t skipped) {
    const dmc_settings *settings = self->settings;
    int64_t first = dmc_samples_before(settings, self->timestep, start) + skipped;
    int64_t count = dmc_samples_before(settings, self->timestep, end) - first;
    self->count = count > 0 ? count : 0;
    self->samples = self->records->samples + (count > 0 ? first : 0);
    for (int64_t i = 0; i < count; i++) {
        int64_t step = (first + i) * self->spacing - dmc_first_sampled(settings);
        self->weights[i] = step < 0 ? 1 : self->step_weights[step];
    }
}

static dmc_value sample_mean(const analysis *self, int place) {
    for (int64_t i = 0; i < self->count; i++)
        self->values[i] = self->samples[i].values[place];
    return mean_of(self, self->count);
}

static void estimate_pure(analysis *self, dmc_properties *result) {
    const dmc_settings *settings = self->settings;
    weigh_steps(self, DMC_ANCESTORS * (double)self->spacing * self->timestep);
    take_samples(self, dmc_first_sampled(settings), dmc_total_steps(settings), DMC_ANCESTORS);
    result->samples = self->count;
    result->values[DMC_MEAN_R2] = sample_mean(self, DMC_R2);
    result->values[DMC_TRAP_ENERGY] = sample_mean(self, DMC_TRAP);
    for (int profile = 0, place = DMC_HISTOGRAMS; profile < DMC_PROFILES; profile++)
        for (int bin = 0; bin <= DMC_SHELLS; bin++)
            result->histograms[profile][bin] = sample_mean(self, place++);
}

/* The strides choose the right eigenvector or the left. One eigenvalue is far the largest. */
static void find_eigenvector(const double *matrix, int row_stride, int column_stride,
                             double vector[DMC_ORBITALS]) {
    for (int a = 0; a < DMC_ORBITALS; a++)
        vector[a] = a == 0;
    for (int round = 0; round < 200; round++) {
        double next[DMC_ORBITALS] = {0}, length = 0;
        for (int a = 0; a < DMC_ORBITALS; a++) {
            for (int b = 0; b < DMC_ORBITALS; b++)
                next[a] += matrix[a * row_stride + b * column_stride] * vector[b];
            length = hypot(length, next[a]);
        }
        for (int a = 0; a < DMC_ORBITALS; a++)
            vector[a] = next[a] / length;
    }
}

/* The mixed matrix is not symmetric, and is left so: its eigenvalue then does not depend on the
 * trial function's width. Between the two eigenvectors, each sample gives a term of that. */
static dmc_value largest_occupation(const analysis *self) {
    enum { ENTRIES = DMC_ORBITALS * DMC_ORBITALS };
    double matrix[ENTRIES], left[DMC_ORBITALS], right[DMC_ORBITALS], overlap = 0;
    for (int entry = 0; entry < ENTRIES; entry++)
        matrix[entry] = sample_mean(self, DMC_MATRIX + entry).value;
    find_eigenvector(matrix, 1, DMC_ORBITALS, left);
    find_eigenvector(matrix, DMC_ORBITALS, 1, right);
    for (int a = 0; a < DMC_ORBITALS; a++)
        overlap += left[a] * right[a];
    for (int64_t i = 0; i < self->count; i++) {
        self->values[i] = 0;
        for (int entry = 0; entry < ENTRIES; entry++)
            self->values[i] += left[entry / DMC_ORBITALS] * right[entry % DMC_ORBITALS] *
                               self->samples[i].values[DMC_MATRIX + entry] / overlap;
    }
    return mean_of(self, self->count);
}

/* Twice the mixed estimate less the variational one has no error of first order. */
static void estimate_condensate(analysis *self, dmc_properties *result) {
    const dmc_settings *settings = self->settings;
    take_samples(self, settings->tuning + settings->variational / 10, dmc_first_branching(settings),
                 0);
    dmc_value variational = result->values[DMC_CONDENSATE_VARIATIONAL] = largest_occupation(self);
    weigh_steps(self, 0);
    take_samples(self, dmc_first_sampled(settings), dmc_total_steps(settings), 0);
    dmc_value mixed = result->values[DMC_CONDENSATE_MIXED] = largest_occupation(self);
    result->values[DMC_CONDENSATE] =
        (dmc_value){2 * mixed.value - variational.value, hypot(2 * mixed.error, variational.error)};
    result->samples = self->count;
}

int dmc_estimate_properties(const dmc_settings *settings, const dmc_records *records,
                            const dmc_estimate *energy, dmc_properties *result) {
    int64_t steps = dmc_total_steps(settings);
    double *room = calloc(3 * steps, sizeof *room);
    if (!room)
        return fnc_fail("out of memory for the error bars");
    analysis self = {settings,
                     records,
                     energy->timestep,
                     dmc_sample_spacing(&settings->gas, energy->timestep),
                     room,
                     room + steps,
                     room + 2 * steps,
                     NULL,
                     0};
    for (int property = 0; property < DMC_PROPERTIES; property++)
        result->values[property] = unknown;
    result->samples = INT64_MAX;
    result->values[DMC_VARIATIONAL_ENERGY] = variational_energy(&self);
    result->values[DMC_TRAP_ENERGY] = mixed_trap_energy(&self);
    if (settings->condensate)
        estimate_condensate(&self, result);
    if (settings->gas.pure)
        estimate_pure(&self, result);
    /* Hard spheres have no potential energy. The two errors are taken as independent. */
    dmc_value trap = result->values[DMC_TRAP_ENERGY];
    result->values[DMC_KINETIC_ENERGY] =
        (dmc_value){energy->energy.value - trap.value, hypot(energy->energy.error, trap.error)};
    free(room);
    return 0;
}
