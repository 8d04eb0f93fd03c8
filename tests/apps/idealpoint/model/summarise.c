/* summarise FILE: each line has the numbers of chains and draws, then the draws chain by chain.
 * Prints a line of summaries for each, as diagnostics.R does. */
#include "apps/idealpoint/model/diagnostics.h"

#include <stdio.h>

int main(int count, char **arguments) {
    static float values[100000];
    FILE *file = count == 2 ? fopen(arguments[1], "r") : NULL;
    if (!file)
        return 2;
    int chains, draws;
    while (fscanf(file, "%d %d", &chains, &draws) == 2) {
        for (int k = 0; k < chains * draws; k++)
            if (k >= (int)(sizeof values / sizeof *values) || fscanf(file, "%f", &values[k]) != 1)
                return 2;
        diagnostics *d = diagnostics_create(chains, draws);
        if (!d)
            return 1;
        parameter_summary s = diagnostics_summarise(d, values);
        printf("%.12g %.12g %.12g %.12g %.12g %.12g %.12g\n", s.mean, s.sd, s.q025, s.median,
               s.q975, s.rhat, s.ess);
        diagnostics_free(d);
    }
    return fclose(file) != 0;
}
