#include "tuning.h"

#include <math.h>
#include <string.h>

enum { MOST_LEAPS = 400 };

static const double AIMED_ACCEPTANCE = 0.8;

/* Iterations from one trajectory to the next, and its length. Chosen for effective draws a second
 * on published roll calls. Sweeps do little for a court, and much for a large parliament. */
typedef struct schedule {
    int64_t period, learning_period;
    double length;
} schedule;

static schedule schedule_for(const legislature *house) {
    if (house->shape.members <= 20)
        return (schedule){2, 2, 4.5};
    return house->by_vote.first[house->shape.votes] <= 100000 ? (schedule){10, 5, 3}
                                                              : (schedule){30, 15, 3};
}

typedef struct tuning {
    float step;   /* of a leap; 0 until there are masses */
    float trials; /* trajectories since the masses changed */
    float count;  /* of the points in the moments */
} tuning;

enum { HEAD = sizeof(tuning) / sizeof(float) };

/* After the head come the scales, the means, and the sums of products of the values and of the
 * forces. Each has a phase point and one more number for each vote. */
enum { SCALES, MEANS, SPREADS, FORCES, PARTS };

static int64_t part_length(draw_shape shape) {
    return phase_length(shape) + in_whole_vectors(shape.votes);
}

int64_t tuning_length(draw_shape shape) {
    return shape.dims == 1 ? HEAD + PARTS * part_length(shape) : 0;
}

static tuning *head_of(const chain *walk) {
    return (tuning *)(walk->values + shape_parameters(walk->house->shape));
}

static phase_scales part_of(const chain *walk, int part) {
    draw_shape shape = walk->house->shape;
    float *floats = (float *)(head_of(walk) + 1) + part * part_length(shape);
    return (phase_scales){phase_point_in(floats, shape), floats + phase_length(shape)};
}

phase_scales tuning_scales(const chain *walk) {
    return part_of(walk, SCALES);
}

void tuning_set(chain *walk, float step, float scale) {
    phase_scales scales = tuning_scales(walk);
    head_of(walk)->step = step;
    for (int64_t member = 0; member < walk->house->shape.members; member++)
        scales.own.x[member] = scale;
    for (int64_t vote = 0; vote < walk->house->shape.votes; vote++)
        scales.own.beta[vote] = scales.own.alpha[vote] = scales.shared[vote] = scale;
}

/* Welford's sums for the values. The forces have mean 0. */
static void add_to_moments(chain *walk) {
    draw_shape shape = walk->house->shape;
    void (*survey)(chain *) = hamilton_survey_portable;
#ifdef HAVE_AVX2
    if (walk->house->kernel == SIMD_AVX2)
        survey = hamilton_survey_avx2;
#endif
    survey(walk);
    phase_point at = phase_point_in(walk->room.phase, shape);
    phase_point force = phase_point_in(at.x + phase_length(shape), shape);
    phase_point mean = part_of(walk, MEANS).own;
    phase_scales spread = part_of(walk, SPREADS), forces = part_of(walk, FORCES);
    float count = ++head_of(walk)->count, weight = (count - 1) / count;
    for (int64_t vote = 0; vote < shape.votes; vote++) {
        spread.shared[vote] +=
            weight * (at.beta[vote] - mean.beta[vote]) * (at.alpha[vote] - mean.alpha[vote]);
        forces.shared[vote] += force.beta[vote] * force.alpha[vote];
    }
    for (int64_t k = 0; k < phase_length(shape); k++) {
        float change = at.x[k] - mean.x[k];
        mean.x[k] += change / count;
        spread.own.x[k] += weight * change * change;
        forces.own.x[k] += force.x[k] * force.x[k];
    }
}

/* A symmetric matrix over a vote's beta and alpha. */
typedef struct pair_matrix {
    double beta, shared, alpha;
} pair_matrix;

static double determinant(pair_matrix m) {
    return m.beta * m.alpha - m.shared * m.shared;
}

static pair_matrix mean_products(phase_scales sums, int64_t vote, double count, double least) {
    return (pair_matrix){sums.own.beta[vote] / count * 1.001 + least, sums.shared[vote] / count,
                         sums.own.alpha[vote] / count * 1.001 + least};
}

/* The geometric mean of the covariance, which gives the width of a plateau, and the inverse of the
 * forces' covariance, which gives that of its walls. */
static pair_matrix between(pair_matrix spread, pair_matrix forces) {
    double a = sqrt(determinant(spread)), b = sqrt(determinant(forces));
    pair_matrix sum = {spread.beta / a + forces.alpha / b, spread.shared / a - forces.shared / b,
                       spread.alpha / a + forces.beta / b};
    double size = sqrt(a / b / determinant(sum));
    return (pair_matrix){size * sum.beta, size * sum.shared, size * sum.alpha};
}

static void choose_masses(chain *walk) {
    draw_shape shape = walk->house->shape;
    tuning *head = head_of(walk);
    phase_scales scale = tuning_scales(walk), spread = part_of(walk, SPREADS);
    phase_scales forces = part_of(walk, FORCES);
    double count = head->count;
    for (int64_t k = 0; k < shape.members; k++)
        scale.own.x[k] =
            (float)sqrt(sqrt((spread.own.x[k] / count + 1e-8) / (forces.own.x[k] / count + 1e-3)));
    for (int64_t vote = 0; vote < shape.votes; vote++) {
        pair_matrix m = between(mean_products(spread, vote, count, 1e-8),
                                mean_products(forces, vote, count, 1e-3));
        scale.own.beta[vote] = (float)sqrt(m.beta);
        scale.shared[vote] = (float)(m.shared / sqrt(m.beta));
        scale.own.alpha[vote] = (float)sqrt(determinant(m) / m.beta);
    }
    memset(part_of(walk, MEANS).own.x, 0, (PARTS - MEANS) * part_length(shape) * sizeof(float));
    *head = (tuning){.step = head->step > 0 ? head->step : 0.1F};
}

static void follow_trajectory(chain *walk, bool is_learning, fnc_random *stream) {
    double (*take_step)(chain *, float, int, fnc_random *) = hamilton_step_portable;
#ifdef HAVE_AVX2
    if (walk->house->kernel == SIMD_AVX2)
        take_step = hamilton_step_avx2;
#endif
    tuning *head = head_of(walk);
    /* A fixed step could bring some parameter back to its start every time. */
    float step = head->step * (float)(0.7 + 0.6 * fnc_random_uniform(stream));
    double leaps = fmin(ceil(schedule_for(walk->house).length / head->step), MOST_LEAPS);
    double accepted = take_step(walk, step, (int)leaps, stream);
    if (is_learning)
        head->step *=
            (float)exp((accepted - AIMED_ACCEPTANCE) * 1.5 / pow(++head->trials + 2, 0.7));
}

void tuning_take_turn(chain *walk, fnc_random *stream) {
    if (walk->house->shape.dims > 1)
        return;
    int64_t now = walk->iteration, burnin = walk->burnin;
    bool is_learning = now <= burnin && burnin >= LEAST_TUNED_BURNIN;
    if (is_learning && now > burnin / 8 && now <= 3 * burnin / 4 && now % 3 == 0)
        add_to_moments(walk);
    if (is_learning && (now == burnin / 3 || now == 3 * burnin / 4))
        choose_masses(walk);
    schedule plan = schedule_for(walk->house);
    int64_t period = is_learning ? plan.learning_period : plan.period;
    if (head_of(walk)->step > 0 && now % period == 0)
        follow_trajectory(walk, is_learning, stream);
}
