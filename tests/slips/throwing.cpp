// Throws from one callback after another, and prints what the library makes of it.
#include <cstdio>
#include <funcentric.h>
#include <initializer_list>
#include <stdexcept>

namespace {

template <typename... Arguments> int give_up(Arguments...) {
    throw std::runtime_error("as planned");
}

template <typename... Arguments> int go_on(Arguments...) {
    return 0;
}

int count_eight(void *, fnc_inputs *inputs) {
    return fnc_inputs_set_count(inputs, 8);
}

int throw_number(void *, fnc_call *) {
    throw 7;
}

int fill(void *, void *walkers, int64_t, int64_t, fnc_random *) {
    return fnc_walker_array_resize(static_cast<fnc_walker_array *>(walkers), 5);
}

fnc_runtime *runtime;

void show(const char *name, int status) {
    if (fnc_rank(runtime) == 0)
        std::printf("%s: %d %s\n", name, status, fnc_error_message());
}

void sweeps() {
    fnc_sweep_options plain = {sizeof plain}, threads = plain, isolated = plain, shown = plain;
    threads.thread_safe = isolated.isolated = 1;
    shown.progress = give_up;
    show("initialize", fnc_solve_problem(runtime, give_up, go_on, nullptr, nullptr, nullptr));
    for (const fnc_sweep_options *options : {&plain, &threads, &isolated})
        show("func", fnc_solve_problem(runtime, count_eight, give_up, nullptr, nullptr, options));
    show("finalize", fnc_solve_problem(runtime, count_eight, go_on, give_up, nullptr, nullptr));
    show("progress", fnc_solve_problem(runtime, count_eight, go_on, nullptr, nullptr, &shown));
    show("number",
         fnc_solve_problem(runtime, count_eight, throw_number, nullptr, nullptr, nullptr));
}

void populations() {
    fnc_walker_methods methods = {sizeof methods};
    methods.walker_size = 8;
    methods.move = give_up;
    show("initialize",
         fnc_time_integration(runtime, give_up, nullptr, nullptr, &methods, 2, nullptr, nullptr));
    show("move",
         fnc_time_integration(runtime, fill, nullptr, nullptr, &methods, 2, nullptr, nullptr));
    methods.move = go_on;
    show("finalize",
         fnc_time_integration(runtime, fill, nullptr, give_up, &methods, 2, nullptr, nullptr));
}

void iterations() {
    fnc_decomposition *parts;
    fnc_solution *u;
    fnc_grid grid = {sizeof grid, {20}, {2}};
    show("describe", fnc_decompose(runtime, 2, give_up, nullptr, nullptr, &parts));
    if (fnc_decompose_grid(runtime, &grid, nullptr, &parts) || fnc_solution_create(parts, 1, &u))
        return;
    show("subdomain_solve", fnc_additive_schwarz_iterations(give_up, nullptr, nullptr, 2, 0, u,
                                                            nullptr, nullptr, nullptr));
    show("communicate", fnc_additive_schwarz_iterations(go_on, give_up, nullptr, 2, 0, u, nullptr,
                                                        nullptr, nullptr));
    show("convergence_test", fnc_additive_schwarz_iterations(go_on, nullptr, nullptr, 2, 0, u,
                                                             give_up, nullptr, nullptr));
}

} // namespace

int main() {
    fnc_runtime_options options = {sizeof options, 2};
    if (fnc_start(&runtime, &options))
        return 2;
    sweeps();
    populations();
    iterations();
    return fnc_stop(&runtime);
}
