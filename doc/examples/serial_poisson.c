#include "serial_poisson.h"

#include <math.h>

/* Successive over-relaxation. */
int solve_poisson(int nx, int ny, double h, const double *f, double *u) {
    const double pi = acos(-1), tolerance = 1e-13;
    double jacobi_rate = (cos(pi / (nx - 1)) + cos(pi / (ny - 1))) / 2;
    double relaxation = 2 / (1 + sqrt(1 - jacobi_rate * jacobi_rate));
    for (int sweep = 1; sweep <= 100 * (nx + ny); sweep++) {
        double changes = 0, sizes = 0;
        for (int y = 1; y < ny - 1; y++)
            for (int i = y * nx + 1; i < (y + 1) * nx - 1; i++) {
                double change =
                    (u[i + 1] + u[i - nx] + u[i + nx] + h * h * f[i] + u[i - 1]) / 4 - u[i];
                u[i] += relaxation * change;
                changes += fabs(change);
                sizes += fabs(u[i]);
            }
        if (changes <= tolerance * sizes)
            return sweep;
    }
    return -1;
}
