#include "maps.h"

#include "contours.h"

enum { MAP_PIXELS = 160000, FRAME_PIXELS = 14400, PROFILE_PIXELS = 1000, MOST_FRAMES = 20 };
enum { WIDEST_MAP = 570, TALLEST_MAP = 600, MAP_TOP = 35, LEAST_BAR = 160 };

#define LAND_COLOUR "'#a0a0a0'"

typedef struct atlas {
    gallery *pictures;
    const wave_scene *scene;
    const char *path;
    bool flume, northward; /* too narrow for a map, and then which way it runs */
    plot_box box;          /* of a map, in the basin's true proportions */
} atlas;

typedef struct map_style {
    const char *variable, *label, *palette;
    double share; /* of the values that the scale must cover */
    const char *caption;
    const char
        *top_colour; /* for values beyond the scale; NULL for travel times, which get contours */
} map_style;

static int read_field(const atlas *maps, const char *variable, int64_t layers, thin_field *field) {
    const wave_problem *problem = &maps->scene->problem;
    double nx = (double)problem->nx, ny = (double)problem->ny;
    double scale = fmin(1, sqrt((layers > 1 ? FRAME_PIXELS : MAP_PIXELS) / (nx * ny)));
    *field = (thin_field){.columns = (int64_t)fmax(nx * scale, 2),
                          .rows = (int64_t)fmax(ny * scale, 2),
                          .layers = layers};
    if (maps->flume) {
        field->columns = maps->northward ? 1 : plot_shown(problem->nx, PROFILE_PIXELS);
        field->rows = maps->northward ? plot_shown(problem->ny, PROFILE_PIXELS) : 1;
    }
    return thin_field_read(maps->path, variable, field);
}

/* The unit of the axes, in the grid's own: a wide basin in metres is shown in kilometres. */
static double axis_unit(const raster_grid *grid) {
    double extent =
        fmax((double)grid->x.count * grid->x.step, (double)grid->y.count * grid->y.step);
    return grid->unit == UNIT_METRES && extent >= 1e4 ? 1e3 : 1;
}

/* The middles of the pixels, in the unit of the axes. */
static raster_axis pixel_axis(const raster_grid *grid, bool northward, int64_t pixels) {
    raster_axis axis = raster_axis_divided(northward ? grid->y : grid->x, pixels);
    return (raster_axis){pixels, axis.first / axis_unit(grid), axis.step / axis_unit(grid)};
}

static const char *axis_label(const raster_grid *grid, bool northward) {
    if (grid->unit == UNIT_DEGREES)
        return northward ? "Latitude (°N)" : "Longitude (°E)";
    if (grid->unit == UNIT_KILOMETRES || axis_unit(grid) > 1)
        return northward ? "y (km)" : "x (km)";
    if (grid->unit == UNIT_FEET)
        return northward ? "y (ft)" : "x (ft)";
    return northward ? "y (m)" : "x (m)";
}

static void put_axis(FILE *script, const raster_grid *grid, const char *axis, bool northward,
                     int length) {
    raster_axis whole = pixel_axis(grid, northward, 1);
    plot_span span = {raster_at(whole, -0.5), raster_at(whole, 0.5)};
    plot_axis(script, axis, span, length / 100 + 1);
    fprintf(script, "set %srange [%.12e:%.12e]\nset %slabel '%s'\n", axis, span.low, span.high,
            axis, axis_label(grid, northward));
}

/* The places are in the data, because gnuplot takes many times longer to work them out. */
static void put_matrix(FILE *script, const raster_grid *grid, const thin_field *field,
                       int64_t layer) {
    raster_axis x = pixel_axis(grid, false, field->columns),
                y = pixel_axis(grid, true, field->rows);
    const float *value = field->values + layer * x.count * y.count;
    fprintf(script, "$map << END\n%d", (int)x.count);
    for (int i = 0; i < x.count; i++)
        fprintf(script, " %.10g", raster_at(x, i));
    for (int j = 0; j < y.count; j++) {
        fprintf(script, "\n%.10g", raster_at(y, j));
        for (int i = 0; i < x.count; i++, value++)
            fprintf(script, " %.3g", fabsf(*value) < 1e-12F ? 0 : isnan(*value) ? NAN : *value);
    }
    fputs("\nEND\n", script);
}

/* Along a flume: the place, the field and the bed. */
static void put_line(FILE *script, const atlas *maps, const thin_field *field, int64_t layer,
                     const thin_field *depth) {
    raster_axis along =
        pixel_axis(&maps->scene->grid, maps->northward, field->columns * field->rows);
    fputs("$line << END\n", script);
    for (int i = 0; i < along.count; i++)
        fprintf(script, "%.10g %.5g %.5g\n", raster_at(along, i),
                field->values[layer * along.count + i], -fmax(depth->values[i], 0));
    fputs("END\n", script);
}

/* As runs of pixels along each row. Returns whether there is any. */
static bool put_land(FILE *script, const raster_grid *grid, const thin_field *depth) {
    raster_axis x = pixel_axis(grid, false, depth->columns),
                y = pixel_axis(grid, true, depth->rows);
    bool any = false;
    fputs("# x, y, half the width and half the height\n$land << END\n", script);
    for (int row = 0; row < depth->rows; row++) {
        const float *values = depth->values + row * depth->columns;
        for (int west = 0, east = 0; west < depth->columns; west = ++east) {
            while (east < depth->columns && isnan(values[east]))
                east++;
            if (east > west)
                fprintf(script, "%.10g %.10g %.6g %.6g\n", raster_at(x, (west + east - 1) / 2.0),
                        raster_at(y, row), (east - west) * x.step / 2, y.step / 2);
            any |= east > west;
        }
    }
    fputs("END\n", script);
    return any;
}

static void mark_gauges(FILE *script, const wave_scene *scene) {
    for (int64_t i = 0; i < plot_shown(scene->problem.gauge_count, GAUGES_DRAWN); i++) {
        const wave_gauge *gauge = &scene->problem.gauges[i];
        double x = gauge->x, y = gauge->y;
        scene_to_map(scene, &x, &y);
        bool in_east = x > raster_at(scene->grid.x, 0.7 * (double)scene->grid.x.count);
        fprintf(script,
                "set label %s at %.10e, %.10e %s front boxed offset %s, 0 "
                "point pointtype 7 pointsize 0.8 linecolor rgb 'black'\n",
                quote_for_gnuplot(gauge->name, 18).text, x / axis_unit(&scene->grid),
                y / axis_unit(&scene->grid), in_east ? "right" : "left", in_east ? "-1" : "1");
    }
}

static int bar_height(const atlas *maps) {
    return maps->box.height > LEAST_BAR ? maps->box.height : LEAST_BAR;
}

/* A point on the end of the colour bar, and the value that is reached. */
static void mark_excess(FILE *script, const atlas *maps, const map_style *style, double largest,
                        bool either_sign) {
    int left = maps->box.left + maps->box.width + 14, top = maps->box.top;
    fprintf(script,
            "set object polygon from screen %d./width, 1 - %d./height to screen %d./width, 1 - "
            "%d./height to screen %d./width, 1 - %d./height "
            "to screen %d./width, 1 - %d./height front noclip fillstyle solid fillcolor rgb '%s'\n"
            "set label 'up to %s%.3g' at screen %d./width, 1 - %d./height left front\n",
            left, top, left + 16, top, left + 8, top - 16, left, top, style->top_colour,
            either_sign ? "±" : "", largest, left + 20, top - 22);
}

/* Returns the unit, to which it converts the times. */
static time_unit convert_times(thin_field *times) {
    time_unit unit = time_unit_for(thin_field_quantile(times, 1));
    for (int64_t i = 0; i < times->columns * times->rows; i++)
        times->values[i] /= (float)unit.seconds;
    return unit;
}

static void put_map(FILE *script, const atlas *maps, const map_style *style, thin_field *field,
                    const thin_field *depth, bool animated) {
    const plot_box box = maps->box;
    const raster_grid *grid = &maps->scene->grid;
    time_unit unit =
        style->top_colour ? time_unit_for(field->times[field->layers - 1]) : convert_times(field);
    double limit = thin_field_quantile(field, style->share),
           largest = thin_field_quantile(field, 1);
    put_axis(script, &maps->scene->grid, "x", false, box.width);
    put_axis(script, &maps->scene->grid, "y", true, 3 * box.height / 2);
    plot_place(script, box);
    fprintf(
        script,
        "set border 15 front\nset palette %s\nset cbrange [%.3e:%.3e]\n"
        "set cblabel '%s (%s)' offset 1, 0\nset style textbox opaque noborder margins 0.5, 0.5\n"
        "set colorbox user origin screen %d./width, 1 - %d./height "
        "size screen 16./width, %d./height\n",
        style->palette, animated ? -limit : 0, limit, style->label,
        style->top_colour ? "m" : unit.name, box.left + box.width + 14, box.top + bar_height(maps),
        bar_height(maps));
    mark_gauges(script, maps->scene);
    if (style->top_colour && largest > limit)
        mark_excess(script, maps, style, largest, animated);
    bool has_contours = !style->top_colour &&
                        contours_put(script, field, unit, pixel_axis(grid, false, field->columns),
                                     pixel_axis(grid, true, field->rows));
    bool has_land = put_land(script, &maps->scene->grid, depth);
    for (int64_t layer = 0; layer < field->layers; layer++) {
        put_matrix(script, &maps->scene->grid, field, layer);
        if (animated)
            fprintf(script, "set label 99 'Time %.4g %s' at graph 0, 1 offset 0, 1\n",
                    field->times[layer] / unit.seconds, unit.name);
        /* For a GIF, boxes are quicker than a scaled image. */
        fprintf(script, "plot $map nonuniform matrix with image%s", animated ? " pixels" : "");
        if (has_contours)
            fputs(", $contours with vectors nohead linecolor rgb 'black' linewidth 0.8", script);
        if (has_land)
            fputs(", $land with boxxyerror fillstyle solid linecolor rgb " LAND_COLOUR, script);
        fputc('\n', script);
    }
}

/* The field, over the bed. */
static void put_profile(FILE *script, const atlas *maps, const map_style *style,
                        const thin_field *field, const thin_field *depth, bool animated) {
    int64_t pixels = field->columns * field->rows;
    plot_span values = {0, 0};
    for (int64_t i = 0; i < pixels * field->layers; i++)
        plot_include(&values, field->values[i]);
    double deepest = thin_field_quantile(depth, 1);
    put_axis(script, &maps->scene->grid, "x", maps->northward, 670);
    for (int64_t layer = 0; layer < field->layers; layer++) {
        put_line(script, maps, field, layer, depth);
        fputs("set multiplot\n", script);
        plot_place(script, (plot_box){105, 280, 670, 100});
        plot_axis(script, "y", (plot_span){-1.1 * deepest, 0}, 3);
        fprintf(script,
                "set ylabel 'Bed (m)'\nset format x '%%.10g'\nset xlabel '%s'\n"
                "plot $line using 1:3 with filledcurves y=%.6e "
                "linecolor rgb " LAND_COLOUR ", 0 linetype 1\n",
                axis_label(&maps->scene->grid, maps->northward), -2 * deepest);
        plot_place(script, (plot_box){105, MAP_TOP, 670, 215});
        plot_axis(script, "y", values, 5);
        if (animated)
            fprintf(script, "set label 99 'Time %.4g s' at graph 0, 1 offset 0, 1\n",
                    field->times[layer]);
        fprintf(script,
                "set ylabel '%s (m)'\nset format x ''\nset xlabel ''\n"
                "plot $line using 1:2 with lines linetype 1 linewidth 2\n"
                "unset label\nunset multiplot\n",
                style->label);
    }
}

static void draw_field(const atlas *maps, picture next, const map_style *style) {
    thin_field field = {0}, depth = {0};
    int status = read_field(maps, style->variable, next.animated ? MOST_FRAMES : 1, &field);
    depth = (thin_field){.columns = field.columns, .rows = field.rows, .layers = 1};
    if (status || thin_field_read(maps->path, "depth", &depth)) {
        gallery_miss(maps->pictures, next.name);
    } else {
        next.height = maps->flume ? 445 : MAP_TOP + bar_height(maps) + 65;
        FILE *script = gallery_begin(maps->pictures, next);
        if (script) {
            if (maps->flume)
                put_profile(script, maps, style, &field, &depth, next.animated);
            else
                put_map(script, maps, style, &field, &depth, next.animated);
            gallery_end(maps->pictures, "%s%s", style->caption,
                        maps->flume ? " Across the flume, the largest value is shown."
                        : style->share < 1
                            ? " Land is grey. The few values beyond the scale have "
                              "the colour of its end, and its point says how far they go."
                            : " Land is grey, and water that no wave reached white.");
        }
    }
    thin_field_free(&field);
    thin_field_free(&depth);
}

void draw_fields(gallery *pictures, const wave_scene *scene, const char *fields_path) {
    static const map_style heights = {
        "max_height",
        "Highest surface",
        "defined (0 '#f4faff', 1 '#a8d0ec', 2 '#4d96d0', 3 '#3b4fa8', 4 '#4a0d5e')",
        0.99,
        "The highest that the surface rose above still water during the run.",
        "#4a0d5e"};
    static const map_style arrival = {
        "arrival_time",
        "Arrival time",
        "defined (0 '#fde725', 1 '#5ec962', 2 '#21918c', 3 '#3b528b', 4 '#440154')",
        1,
        "When the first wave arrived.",
        NULL};
    static const map_style surface = {
        "surface",
        "Surface",
        "defined (0 '#134b87', 1 '#6bacd1', 2 '#f7f7f7', 3 '#e58368', 4 '#8a0b25') maxcolors 61",
        0.995,
        "The height of the surface above still water, on one scale throughout.",
        "#8a0b25"};

    const wave_problem *problem = &scene->problem;
    double east = (double)problem->nx * problem->dx, north = (double)problem->ny * problem->dy;
    double scale = fmin(WIDEST_MAP / east, TALLEST_MAP / north);
    int width = (int)lround(scale * east), height = (int)lround(scale * north);
    bool few_cells = problem->nx < 4 || problem->ny < 4;
    atlas maps = {.pictures = pictures,
                  .scene = scene,
                  .path = fields_path,
                  .flume = few_cells || width < 30 || height < 30,
                  .northward = few_cells ? problem->ny > problem->nx : north > east,
                  .box = {95 + (WIDEST_MAP - width) / 2, MAP_TOP, width, height}};
    draw_field(&maps, (picture){.name = "heights", .heading = "Highest waves"}, &heights);
    if (!maps.flume)
        draw_field(&maps, (picture){.name = "arrival", .heading = "Arrival"}, &arrival);
    draw_field(&maps, (picture){.name = "waves", .heading = "The waves", .animated = true},
               &surface);
}
