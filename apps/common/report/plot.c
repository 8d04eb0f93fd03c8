#include "plot.h"

static void put_terminal(FILE *script, const char *name, bool animated) {
    if (animated) {
        fprintf(script,
                "set terminal gif animate delay 15 noenhanced size width,height font 'sans,11'\n"
                "set output '%s.gif'\n",
                name);
        return;
    }
    fprintf(script,
            "# For another format: gnuplot -e \"format='pdf'\" %s.gp, or 'png'.\n"
            "if (!exists('format')) { format = 'svg' }\n"
            "if (format eq 'pdf') {\n"
            "    set terminal pdfcairo noenhanced size width/120.,height/120. font 'Arial,12' \\\n"
            "        linewidth 0.7 pointscale 0.7\n"
            "} else { if (format eq 'png') {\n"
            "    set terminal pngcairo noenhanced size 3*width,3*height font 'Arial,11' \\\n"
            "        fontscale 3 linewidth 3 pointscale 3\n"
            "} else {\n"
            "    set terminal svg noenhanced size width,height font 'Arial,15' background 'white'\n"
            "    set xtics offset 0, 0.35; set xlabel offset 0, 0.7\n"
            "} }\n"
            "set output '%s.'.format\n",
            name, name);
}

void plot_begin(FILE *script, const char *name, int height, bool animated) {
    /* Okabe and Ito's colours for colour-blind readers, with wine in place of their pale yellow. */
    static const char *const colours[PLOT_GREY] = {"0072B2", "D55E00", "009E73", "E69F00", "CC79A7",
                                                   "56B4E9", "000000", "882255", "999999"};
    static const int points[PLOT_GREY] = {7, 5, 9, 13, 11, 7, 6, 4, 8};
    fprintf(script, "# Run with: gnuplot %s.gp\nset encoding utf8\nwidth = %d\nheight = %d\n", name,
            PLOT_WIDTH, height);
    put_terminal(script, name, animated);
    for (int i = 0; i < PLOT_GREY; i++)
        fprintf(script, "set linetype %d linecolor rgb '#%s' pointtype %d\n", i + 1, colours[i],
                points[i]);
    fputs("set border 3\nset tics out nomirror scale 0.6\nset format '%.10g'\n"
          "set pointsize 0.6\nunset key\n",
          script);
}

void plot_place(FILE *script, plot_box box) {
    fprintf(script,
            "set lmargin at screen %d./width; set rmargin at screen %d./width\n"
            "set tmargin at screen 1 - %d./height; set bmargin at screen 1 - %d./height\n",
            box.left, box.left + box.width, box.top, box.top + box.height);
}

int plot_key_rows(int entries) {
    return (entries + 3) / 4;
}

void plot_key_on_top(FILE *script, const char *title, int entries) {
    fprintf(script,
            "set key at screen 0.5, 1 - 4./height center top vertical maxrows %d Left reverse "
            "samplen 1.5 title %s\n",
            plot_key_rows(entries), quote_for_gnuplot(title ? title : "", 40).text);
}

void plot_include(plot_span *span, double value) {
    if (isfinite(value))
        *span = (plot_span){fmin(span->low, value), fmax(span->high, value)};
}

plot_span plot_padded(plot_span span) {
    if (span.low > span.high)
        return (plot_span){0, 1};
    double margin = 0.04 * span.high - 0.04 * span.low;
    if (margin <= 1e-10 * fabs(span.high))
        margin = span.high == 0 ? 1 : 0.1 * fabs(span.high);
    return (plot_span){span.low - margin, span.high + margin};
}

void plot_axis(FILE *script, const char *axis, plot_span span, int tics) {
    span = plot_padded(span);
    double rough = (span.high - span.low) / tics, decade = pow(10, floor(log10(rough)));
    double ratio = rough / decade;
    int multiple = ratio < 1.4 ? 1 : ratio < 3.2 ? 2 : ratio < 7 ? 5 : 10;
    fprintf(script, "set %srange [%.14e:%.14e]; set %stics %.1e\n", axis, span.low, span.high, axis,
            multiple * decade);
}

int64_t plot_shown(int64_t count, int64_t most) {
    return count < most ? count : most;
}

int64_t plot_pick(int64_t place, int64_t shown, int64_t count) {
    return shown > 1 ? place * (count - 1) / (shown - 1) : 0;
}

void curve_add(thin_curve *curve, double x, double y) {
    int64_t bin = curve->added++ / (curve->count / CURVE_BINS + 1);
    if (bin >= CURVE_BINS)
        return;
    bool first = bin == curve->bins;
    curve->bins += first;
    if (first || y < curve->low[bin].y)
        curve->low[bin] = (curve_point){x, y};
    if (first || y > curve->high[bin].y)
        curve->high[bin] = (curve_point){x, y};
}

void curve_put(FILE *script, const thin_curve *curve, int number, plot_span *heights) {
    fprintf(script, "$curve%d << END\n", number);
    for (int bin = 0; bin < curve->bins; bin++) {
        curve_point low = curve->low[bin], high = curve->high[bin];
        curve_point ordered[] = {low.x < high.x ? low : high, low.x < high.x ? high : low};
        for (int i = low.x == high.x; i < 2; i++) {
            fprintf(script, "%.10g %.10g\n", ordered[i].x, ordered[i].y);
            plot_include(heights, ordered[i].y);
        }
    }
    fputs("END\n", script);
}
