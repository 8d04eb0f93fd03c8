#include "apps/commands.h"
#include "apps/common/json_values.h"
#include "gauge_table.h"
#include "pictures.h"
#include "recorder.h"
#include "saving.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

typedef struct boussinesq_job {
    wave_request request; /* first, because the options' offsets refer to it */
    wave_scene scene;
    wave_plan plan;
    simulation *waves;
    wave_recorder recorder;
    wave_saving saving;
    double stepping_seconds, mass_drift;
} boussinesq_job;

static void note_sides(run_context *run, const wave_problem *problem, const wave_surround *around) {
    char sides[256] = "";
    for (int side = 0; side < WAVE_SIDES; side++)
        if (around->layer[side])
            snprintf(sides + strlen(sides), sizeof sides - strlen(sides), "%s%s %.6g m",
                     *sides ? ", " : "", wave_side_names[side],
                     (double)around->layer[side] * (side < WAVE_SOUTH ? problem->dx : problem->dy));
    if (*sides)
        run_note(run,
                 "Beyond the open sides, waves die away in layers of this width: %s. Any other "
                 "side is a wall or a coast.",
                 sides);
}

static void note_shallows(run_context *run, const wave_problem *problem) {
    int64_t deepened = 0, faded = 0;
    for (int64_t j = 0; j < problem->ny && problem->min_depth + problem->fade_depth > 0; j++)
        for (int64_t i = 0; i < problem->nx; i++) {
            double depth = wave_depth(problem, i, j);
            deepened += depth > 0 && depth == problem->min_depth;
            faded += depth > 0 && depth < problem->fade_depth;
        }
    if (deepened)
        run_note(run, "The minimum depth of %.4g m holds in %" PRId64 " cell%s.",
                 problem->min_depth, deepened, plural(deepened));
    if (faded)
        run_note(run, "The nonlinear terms fade in the %" PRId64 " cell%s shallower than %.4g m.",
                 faded, plural(faded), problem->fade_depth);
}

static void note_plan(run_context *run, const wave_problem *problem, const wave_plan *plan) {
    const simulation_settings *settings = &plan->settings;
    run_note(run,
             "Taking %" PRId64 " step%s of %.4g s on %" PRId64 " x %" PRId64
             " cells of %.4g x %.4g m%s, in %" PRId64 " x %" PRId64 " subdomains.",
             plan->steps, plural(plan->steps), settings->dt, problem->nx, problem->ny, problem->dx,
             problem->dy,
             problem->is_periodic  ? " round the globe"
             : problem->radius > 0 ? " on the sphere"
                                   : "",
             settings->subdomains[0], settings->subdomains[1]);
    note_sides(run, problem, &settings->around);
    note_shallows(run, problem);
}

/* Only rank 0 reads, so the input may be a pipe or lie on a disk that other hosts lack. */
static int prepare(run_context *run, void *state) {
    boussinesq_job *job = state;
    const wave_problem *problem = &job->scene.problem;
    if (fnc_rank(run->runtime) != 0)
        return 0;
    if (request_check(&job->request) || scene_build(run, &job->request, &job->scene) ||
        plan_make(&job->request, problem, run->kernel, &job->plan) ||
        scene_check_memory(run, &job->request, (double)(problem->nx * problem->ny),
                           simulation_bytes(problem, &job->plan.settings)))
        return FNC_ERROR_ARGUMENT;
    note_plan(run, problem, &job->plan);
    return 0;
}

/* The solver knows metres only, so a blow-up on a map in other units gets its place there too. */
static int explain_failed_step(const boussinesq_job *job, int status) {
    raster_unit unit = job->scene.grid.unit;
    double x, y;
    if (unit == UNIT_UNKNOWN || unit == UNIT_METRES ||
        !simulation_blow_up_place(job->waves, &x, &y))
        return status;
    char cause[1024];
    snprintf(cause, sizeof cause, "%s", fnc_error_message());
    scene_to_map(&job->scene, &x, &y);
    return fnc_fail("%s (in the bathymetry's coordinates the place is %.8g, %.8g)", cause, x, y);
}

static int take_time_steps(run_context *run, boussinesq_job *job) {
    const simulation_state *now = simulation_current_state(job->waves);
    int status = saving_open(&job->saving, run, job->waves, &job->recorder);
    double began = fnc_seconds(), shown = began, resumed = (double)now->steps;
    while (!status && now->steps < job->plan.steps) {
        double started = fnc_seconds();
        status = simulation_step(job->waves);
        job->stepping_seconds += fnc_seconds() - started;
        status =
            status ? explain_failed_step(job, status) : recorder_take(&job->recorder, job->waves);
        if (!status)
            status = fnc_time_loop_step(job->saving.loop);
        if (!run->progress || started - shown < 0.1)
            continue;
        shown = started;
        run->progress(run, &(fnc_progress){(double)now->steps, (double)job->plan.steps,
                                           fnc_seconds() - began, resumed});
    }
    return saving_close(&job->saving, run, status);
}

static int compute(run_context *run, void *state) {
    boussinesq_job *job = state;
    int status = scene_share(run->runtime, &job->request, &job->scene);
    if (!status)
        status = fnc_broadcast(run->runtime, &job->plan, sizeof job->plan);
    if (!status)
        status =
            simulation_create(run->runtime, &job->scene.problem, &job->plan.settings, &job->waves);
    if (!status && simulation_device_left_out(job->waves))
        run_warn(run, "%s", simulation_device_left_out(job->waves));
    if (!status)
        status = recorder_open(&job->recorder, run, &job->scene, &job->plan);
    if (!status)
        status = take_time_steps(run, job);
    run->checkpoint.nothing_saved = !job->saving.was_saved;
    if (!status)
        status = simulation_mass_drift(job->waves, &job->mass_drift);
    return status ? status : recorder_finish(&job->recorder, job->waves);
}

static void locate(const wave_scene *scene, int64_t cell, double place[2]) {
    int64_t row = cell / scene->problem.nx;
    place[0] = raster_at(scene->grid.x, (double)(cell % scene->problem.nx));
    place[1] = raster_at(scene->grid.y, (double)row);
}

static void warn_of_short_waves(run_context *run, const wave_scene *scene,
                                const short_waves *found) {
    double place[2];
    locate(scene, found->cell, place);
    if (found->height > 0)
        run_warn(run,
                 "waves too short for the %s pile up, to %.3g m at %.8g, %.8g after %.6g s; "
                 "heights near there are not to be trusted",
                 found->is_grids_fault ? "grid" : "equations", found->height, place[0], place[1],
                 found->time);
}

static int print_closing(run_context *run, const boussinesq_job *job) {
    FILE *closing = run->closing;
    const wave_problem *problem = &job->scene.problem;
    const simulation_state *end = simulation_current_state(job->waves);
    double place[2];
    locate(&job->scene, job->recorder.highest_cell, place);
    fprintf(closing, "In %.6g s the water rose highest at %.8g, %.8g: to %.4g m.\n",
            job->request.duration, place[0], place[1], job->recorder.highest);
    if (problem->gauge_count > 0)
        FNC_TRY(gauge_table_report(run, &job->scene, job->plan.settings.height));
    warn_of_short_waves(run, &job->scene, &job->recorder.too_short);
    bool closed = problem->maker.amplitude == 0;
    for (int side = 0; side < WAVE_SIDES; side++)
        closed &= !problem->open[side];
    fprintf(closing, "The volume changed by %.2g of the wave's own%s.\n", job->mass_drift,
            closed ? "" : " (the basin is not closed)");
    fprintf(closing, "A step took %.1f Schwarz iterations for its two solves.\n",
            (double)(end->continuity_iterations + end->bernoulli_iterations) /
                fmax((double)end->steps, 1));
    return 0;
}

static int report(run_context *run, void *state) {
    const boussinesq_job *job = state;
    const wave_problem *problem = &job->scene.problem;
    const simulation_state *end = simulation_current_state(job->waves);
    run->compute_seconds = job->stepping_seconds;
    FNC_TRY(print_closing(run, job));
    // clang-format off
    json_t *found = json_pack("{sI sI sf sf sf sI sf sf so so sI sI sI sI}",
        "nx", (json_int_t)problem->nx,
        "ny", (json_int_t)problem->ny,
        "dx", problem->dx,
        "dy", problem->dy,
        "max_depth", wave_max_depth(problem),
        "steps", (json_int_t)end->steps,
        "dt", job->plan.settings.dt,
        "duration", job->request.duration,
        "max_height", json_from_real(job->recorder.highest),
        "mass_drift", json_from_real(job->mass_drift),
        "schwarz_iterations", (json_int_t)end->continuity_iterations + end->bernoulli_iterations,
        "continuity_iterations", (json_int_t)end->continuity_iterations,
        "bernoulli_iterations", (json_int_t)end->bernoulli_iterations,
        "migrations", (json_int_t)fnc_migrations(run->runtime));
    // clang-format on
    if (json_object_update_new(run->summary, found))
        return fnc_fail("out of memory");
    boussinesq_draw(run, &job->request, &job->scene, end->steps);
    return 0;
}

static void release(void *state) {
    boussinesq_job *job = state;
    recorder_free(&job->recorder);
    simulation_destroy(&job->waves);
    scene_free(&job->scene);
}

static uint64_t hash_input(const void *state) {
    return saving_hash_scene(&((const boussinesq_job *)state)->scene);
}

static const resume_rules resuming = {
    .deciding = (const char *const[]){"case", "grid", "hump", "open-sides", "absorber-width",
                                      "min-depth", "arrival-height", "alpha", "epsilon", NULL},
    .deciding_if_given = (const char *const[]){"fade-depth", "plane", "maker", "maker-wave", NULL},
    .kept = (const char *const[]){"dt", "output-every", "subdomains", "overlap", "tolerance", NULL},
    .extent = "steps",
    .hash_input = hash_input,
};

static int64_t useful_cores(const void *state) {
    const int64_t *parts = ((const boussinesq_job *)state)->plan.settings.subdomains;
    return parts[0] * parts[1];
}

const command_spec boussinesq_command = {
    .name = "boussinesq",
    .usage = "(--bathymetry FILE | --case NAME)",
    .purpose = "Simulate water waves over a sea floor or in a tank",
    .options = wave_options,
    .state_size = sizeof(boussinesq_job),
    .files = (const char *const[]){"fields.nc", "gauges.csv", GAUGE_TABLE, BOUSSINESQ_PICTURE_FILES,
                                   NULL},
    .resuming = &resuming,
    .useful_cores = useful_cores,
    .to_use_more_cores = "more --subdomains",
    .prepare = prepare,
    .compute = compute,
    .report = report,
    .release = release,
};
