#include "lib/schwarz/estimate.h"

#include <float.h>
#include <math.h>

/* A relative change below this is mostly rounding, and says nothing of the contraction. */
static const double rounding = 1e-14;

static double contraction_since(change_mark then, change_mark now) {
    if (then.iteration == 0)
        return 0;
    return pow(now.change / then.change, 1 / (double)(now.iteration - then.iteration));
}

/* Over two iterations, since a change may alternate, and over a long run, which evens out noise. */
static double from_contraction(estimator *self, change_mark now) {
    double contraction = now.iteration < 2 ? 1 : contraction_since(self->distant[0], now);
    contraction = fmax(contraction, contraction_since(self->recent[now.iteration < 3], now));
    self->recent[0] = self->recent[1];
    self->recent[1] = now;
    if (now.iteration >= 2 * self->distant[1].iteration) {
        self->distant[0] = self->distant[1];
        self->distant[1] = now;
    }
    return contraction < 1 ? 1 / (1 - contraction) : INFINITY;
}

void estimate_update(estimator *self, fnc_solution *solution, double measured) {
    const double least_drop = 1e-3, default_trusted_change = 1e-9;
    fnc_schwarz_report *report = &solution->report;
    double *remembered = &solution->memory.amplification, size = sqrt(report->norm);
    double change = sqrt(report->change), relative = change == 0 ? 0 : change / size;
    if (report->iterations == 1) {
        *self = (estimator){.first_change = change, .amplification = INFINITY};
        /* A start from zero is a new problem. */
        if (change > 0 && report->change == report->norm)
            *remembered = 0;
    }
    if (!isnan(measured))
        self->amplification = measured > 0 ? fmax(measured, 1) : INFINITY;
    else if (relative > rounding)
        self->amplification = from_contraction(self, (change_mark){report->iterations, change});

    bool is_unknown = isinf(self->amplification);
    bool can_do_without = relative <= rounding || (*remembered > 0 && report->iterations < 3);
    double amplification =
        fmax(is_unknown && can_do_without ? 1 : self->amplification, *remembered);
    report->estimated_error =
        size == 0 && change == 0 ? 0 : amplification * fmax(relative, DBL_EPSILON / 2);

    double trusted = solution->options->trusted_change;
    solution->estimate_is_trusted =
        relative <= rounding || (relative <= (trusted > 0 ? trusted : default_trusted_change) &&
                                 (*remembered > 0 || change <= least_drop * self->first_change));
}

void estimate_finish(const estimator *self, fnc_solution *solution) {
    if (solution->estimate_is_trusted && isfinite(self->amplification))
        solution->memory.amplification = fmax(solution->memory.amplification, self->amplification);
}
