#include "apps/boussinesq/model/bed.h"

#include <math.h>
#include <stdlib.h>

/* The weight rises from 0 to 1 over TAPER cells, so it depends on the bed MARGIN cells away. */
enum { TAPER = 4, MARGIN = TAPER };

static float smaller(float a, float b) {
    return a < b ? a : b;
}

static float larger(float a, float b) {
    return a > b ? a : b;
}

/* Eigenvalues turn complex when slope * (H / spacing)^3 passes about 1, and sooner on a bed that
 * bends. Land mirrors the bed. */
static float danger_along(const float *depth, int64_t stride, float per_spacing,
                          float root_epsilon) {
    float before = depth[-stride] > 0 ? depth[-stride] - *depth : 0;
    float after = depth[stride] > 0 ? depth[stride] - *depth : 0;
    float slope = larger(fabsf(before), fabsf(after)) * per_spacing;
    float bend = fabsf(before + after) * per_spacing;
    float cells = (*depth + larger(larger(before, after), 0)) * per_spacing * root_epsilon;
    return cells * larger(cells * cells, 1) * (slope + 10 * bend);
}

/* On arrays with a margin; each pass spoils one more ring of it. Returns the one it ended in. */
static float *weigh_slope_terms(const wave_box *box, int64_t nx, int64_t ny, const float *depth,
                                float *weight, float *spare) {
    const wave_problem *problem = box->model->problem;
    const wave_surround *around = &box->model->around;
    float per_dy = 1 / problem->dy, root = sqrt(problem->epsilon);
    for (int64_t j = 1; j < ny - 1; j++) {
        double row = (double)(box->j0 + j - MARGIN);
        float per_dx = 1 / (problem->dx * wave_stretch(problem, row));
        bool row_is_in_layer = wave_loss(problem, around, 1, row) > 0;
        for (int64_t i = 0, k = nx * j; i < nx; i++, k++) {
            float danger = danger_along(depth + k, 1, per_dx, root) +
                           danger_along(depth + k, nx, per_dy, root);
            bool keep = depth[k] == 0 || problem->keep_slope_terms;
            weight[k] = keep ? 1 : larger(smaller(2 - danger, 1), 0);
            if (row_is_in_layer ||
                wave_loss(problem, around, 0, (double)(box->i0 + i - MARGIN)) > 0)
                weight[k] = 0;
        }
    }
    for (int pass = 1; pass < TAPER; pass++) {
#pragma omp simd
        for (int64_t k = nx; k < nx * (ny - 1); k++) {
            float least = smaller(smaller(weight[k - 1], weight[k + 1]),
                                  smaller(weight[k - nx], weight[k + nx]));
            spare[k] = smaller(weight[k], least + 1.0F / TAPER);
        }
        float *newest = spare;
        spare = weight;
        weight = newest;
    }
    return weight;
}

/* The first model's damping rate over the wave speed, in 1/m, of cell `index` out of `count`. Its
 * integral is 3, so a wave that crosses the layer and comes back keeps exp(-6) of its height. */
static double absorption(const wave_model *model, int64_t index, int64_t count, double spacing,
                         const bool *open) {
    if (!model->problem->is_first_model || (!open[0] && !open[1]))
        return 0;
    double width = model->problem->absorber_width;
    if (width == 0)
        width = fmin(fmax(20 * spacing, 3 * model->max_depth), count * spacing / 4);
    double low = open[0] ? fmax(1 - (index + 0.5) * spacing / width, 0) : 0;
    double high = open[1] ? fmax(1 - (count - index - 0.5) * spacing / width, 0) : 0;
    return 9 * (low * low + high * high) / width;
}

/* A wall closes the far end of a layer. */
static double depth_within_walls(const wave_model *model, int64_t i, int64_t j) {
    const wave_problem *problem = model->problem;
    const wave_surround *around = &model->around;
    bool is_inside = (problem->is_periodic || (i >= -wave_beyond(around, WAVE_WEST) &&
                                               i < problem->nx + wave_beyond(around, WAVE_EAST))) &&
                     j >= -wave_beyond(around, WAVE_SOUTH) &&
                     j < problem->ny + wave_beyond(around, WAVE_NORTH);
    return is_inside ? wave_depth(problem, i, j) : 0;
}

static void fill_lines(const wave_box *box, wave_bed *bed) {
    const wave_model *model = box->model;
    for (int64_t j = 0; j < box->ny; j++) {
        double row = (double)(box->j0 + j), stretch = wave_stretch(model->problem, row);
        bed->rows[3 * j] = stretch;
        bed->rows[3 * j + 1] = wave_stretch(model->problem, row - 0.5) / stretch;
        bed->rows[3 * j + 2] = wave_stretch(model->problem, row + 0.5) / stretch;
    }
    float *keep = bed->keeps;
    for (int axis = 0; axis < 2; axis++)
        for (int face = 0; face < 2; face++)
            for (int64_t k = 0; k < (axis ? box->ny : box->nx); k++, keep++) {
                double index = (double)((axis ? box->j0 : box->i0) + k) + 0.5 * face;
                *keep = 1 / (1 + model->dt / 2 *
                                     wave_loss(model->problem, &model->around, axis, index));
                bed->has_layer |= *keep < 1;
            }
}

static void fill(const wave_box *box, const wave_bed *bed, float *work) {
    const wave_model *model = box->model;
    const wave_problem *problem = model->problem;
    int64_t nx = box->nx + 2 * MARGIN, ny = box->ny + 2 * MARGIN;
    for (int64_t j = 0; j < ny; j++)
        for (int64_t i = 0; i < nx; i++)
            work[i + nx * j] =
                depth_within_walls(model, box->i0 + i - MARGIN, box->j0 + j - MARGIN);
    float *weight = weigh_slope_terms(box, nx, ny, work, work + nx * ny, work + 2 * nx * ny);
    for (int64_t j = 0, k = 0; j < box->ny; j++) {
        double across =
            absorption(model, box->j0 + j, problem->ny, problem->dy, problem->open + WAVE_SOUTH);
        for (int64_t i = 0; i < box->nx; i++, k++) {
            double rate = across + absorption(model, box->i0 + i, problem->nx, problem->dx,
                                              problem->open + WAVE_WEST);
            bed->depth[k] = work[i + MARGIN + nx * (j + MARGIN)];
            bed->gentle[k] = weight[i + MARGIN + nx * (j + MARGIN)];
            bed->damping[k] = rate > 0 ? rate * sqrt(WAVE_GRAVITY * bed->depth[k]) : 0;
        }
    }
}

wave_bed *wave_bed_create(const wave_box *box) {
    size_t cells = box->nx * box->ny;
    wave_bed *bed = malloc(sizeof *bed + 3 * box->ny * sizeof(double) +
                           (3 * cells + 2 * (box->nx + box->ny)) * sizeof(float));
    float *work = calloc(3 * (box->nx + 2 * MARGIN) * (box->ny + 2 * MARGIN), sizeof(float));
    if (bed && work) {
        double *rows = (double *)(bed + 1);
        float *values = (float *)(rows + 3 * box->ny);
        *bed =
            (wave_bed){values, values + cells, values + 2 * cells, rows, values + 3 * cells, false};
        fill_lines(box, bed);
        fill(box, bed, work);
    } else {
        free(bed);
        bed = NULL;
    }
    free(work);
    return bed;
}
