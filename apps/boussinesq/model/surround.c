#include "apps/boussinesq/model/surround.h"

#include "apps/boussinesq/model/maker.h"

#include <math.h>

/* The slope terms cannot enter the layer, and take the least margin to fade. */
enum { LAYER_CELLS = 20, LEAST_MARGIN = 3, MOST_MARGIN = 500, MOST_LAYER = 100000 };

static double deepest_at(const wave_problem *problem, wave_side side) {
    bool is_x = side < WAVE_SOUTH;
    int64_t edge = side % 2 ? (is_x ? problem->nx : problem->ny) - 1 : 0;
    double deepest = 0;
    for (int64_t k = 0; k < (is_x ? problem->ny : problem->nx); k++)
        deepest = fmax(deepest, wave_depth(problem, is_x ? edge : k, is_x ? k : edge));
    return deepest;
}

/* The cells by which a bell reaches over a side, down to a thousandth of its height. */
static double overhang(const wave_problem *problem, wave_side side, double centre, double width) {
    bool is_x = side < WAVE_SOUTH;
    double spacing = is_x ? problem->dx : problem->dy;
    double index = (centre - (is_x ? problem->x0 : problem->y0)) / spacing;
    double last = (double)(is_x ? problem->nx : problem->ny) - 1;
    return sqrt(log(1000)) * width / spacing - (side % 2 ? last - index : index);
}

static int64_t margin_at(const wave_problem *problem, wave_side side) {
    const wave_hump *hump = &problem->hump;
    const wave_maker *maker = &problem->maker;
    bool is_x = side < WAVE_SOUTH;
    double cells = LEAST_MARGIN;
    double stretch = is_x ? wave_stretch(problem, (hump->y - problem->y0) / problem->dy) : 1;
    if (hump->height != 0)
        cells =
            fmax(cells, overhang(problem, side, is_x ? hump->x : hump->y, hump->radius / stretch));
    if (maker->amplitude != 0 && maker->sends_along_y != is_x)
        cells =
            fmax(cells, overhang(problem, side, maker->place, wave_maker_settle(problem).width));
    return (int64_t)ceil(fmin(cells, MOST_MARGIN));
}

wave_surround wave_surround_of(const wave_problem *problem) {
    wave_surround around = {0};
    for (int side = 0; side < WAVE_SIDES; side++) {
        double depth = wave_goes_on(problem, side) ? deepest_at(problem, side) : 0;
        if (depth == 0)
            continue;
        bool is_x = side < WAVE_SOUTH;
        double spacing = is_x ? problem->dx : problem->dy;
        double cells =
            problem->absorber_width > 0 ? ceil(problem->absorber_width / spacing) : LAYER_CELLS;
        around.margin[side] = margin_at(problem, side);
        around.layer[side] = (int64_t)fmin(cells, MOST_LAYER);
        /* A wave at an angle a to the side keeps exp(-2 strength sin a) of its height. A longer
         * side has waves that graze it more closely. */
        double width = (double)around.layer[side] * spacing;
        double length =
            is_x ? (double)problem->ny * problem->dy : (double)problem->nx * problem->dx;
        double strength = fmin(fmax(1.5 * length / width, 8), 80);
        around.greatest_loss[side] = 5 * strength * sqrt(WAVE_GRAVITY * depth) / width;
    }
    return around;
}

int64_t wave_all_cells(const wave_problem *problem, const wave_surround *around, int axis) {
    wave_side low = axis ? WAVE_SOUTH : WAVE_WEST;
    return (axis ? problem->ny : problem->nx) + wave_beyond(around, low) +
           wave_beyond(around, low + 1);
}

double wave_loss(const wave_problem *problem, const wave_surround *around, int axis, double index) {
    wave_side side = (axis ? WAVE_SOUTH : WAVE_WEST) + (index > 0);
    double last = (double)(axis ? problem->ny : problem->nx) - 1;
    double depth_in = (index > 0 ? index - last : -index) - 0.5 - (double)around->margin[side];
    return depth_in > 0 && around->layer[side]
               ? around->greatest_loss[side] * pow(depth_in / (double)around->layer[side], 4)
               : 0;
}
