#include "lib/mesh/host.h"

#include <string.h>

static int copy_solution(fnc_subdomain *subdomain, const fnc_solution *from,
                         const fnc_solution *to) {
    memcpy(field_of(to, subdomain, 0), field_of(from, subdomain, 0),
           values_length(from, subdomain) * sizeof(double));
    return FNC_OK;
}

static int copy_edges(fnc_subdomain *subdomain, const fnc_solution *solution, int direction) {
    const fnc_layout *layout = &subdomain->layout;
    for (const neighbour_link *link = layout->links; link < layout->links + layout->link_count;
         link++) {
        const run_list *list = &link->lists[direction];
        double *buffer = solution->overlap + link->offsets[direction] * solution->fields;
        for (int64_t field = 0; field < solution->fields; field++)
            for (int64_t i = 0; i < list->length; buffer += list->runs[i++].count) {
                double *values = field_of(solution, subdomain, field) + list->runs[i].first;
                memcpy(direction == SENT ? buffer : values, direction == SENT ? values : buffer,
                       list->runs[i].count * sizeof(double));
            }
    }
    return FNC_OK;
}

static void add_runs(const fnc_solution *solution, const fnc_solution *previous,
                     fnc_subdomain *subdomain, const run_list *list) {
    /* Independent sums, which the compiler can keep in vectors without reordering any. */
    enum { LANES = 4 };
    double change[LANES] = {0}, norm[LANES] = {0};
    for (int64_t field = 0; field < solution->fields; field++) {
        const double *now = field_of(solution, subdomain, field);
        const double *before = field_of(previous, subdomain, field);
        for (int64_t run = 0; run < list->length; run++) {
            int64_t i = list->runs[run].first, end = i + list->runs[run].count;
            for (; i + LANES <= end; i += LANES)
#pragma GCC unroll 4
                for (int lane = 0; lane < LANES; lane++) {
                    double difference = now[i + lane] - before[i + lane];
                    change[lane] += difference * difference;
                    norm[lane] += now[i + lane] * now[i + lane];
                }
            for (; i < end; i++) {
                change[0] += (now[i] - before[i]) * (now[i] - before[i]);
                norm[0] += now[i] * now[i];
            }
        }
    }
    subdomain->change += (change[0] + change[1]) + (change[2] + change[3]);
    subdomain->norm += (norm[0] + norm[1]) + (norm[2] + norm[3]);
}

static int measure(fnc_subdomain *subdomain, const fnc_solution *solution,
                   const fnc_solution *previous, bool owned) {
    if (owned)
        add_runs(solution, previous, subdomain, &subdomain->layout.owned);
    else
        for (int64_t i = 0; i < subdomain->layout.link_count; i++)
            add_runs(solution, previous, subdomain, &subdomain->layout.links[i].lists[RECEIVED]);
    return FNC_OK;
}

const subdomain_methods host_methods = {copy_solution, copy_edges, measure};
