"""Two hard spheres in a spherical trap, by quadrature of their exact wave function.

It is exp(-R^2) u(r) / r, where R is the centre of mass and -u'' + r^2 u / 4 = (E - 3/2) u.
"""

import numpy
from scipy.linalg import eigh_tridiagonal
from scipy.special import i0e


class Pair:
    def __init__(self, diameter, points=6000):
        self.r, h = numpy.linspace(diameter, 12, points, retstep=True)
        inside = self.r[1:]
        values, vectors = eigh_tridiagonal(
            2 / h**2 + inside**2 / 4,
            numpy.full(points - 2, -1 / h**2),
            select="i",
            select_range=(0, 0),
        )
        self.energy, self.u = 1.5 + values[0], numpy.append(0, abs(vectors[:, 0]))
        self.r2 = 0.75 + self.u**2 @ self.r**2 / 4

    def pairs_within(self, r):
        return numpy.interp(r, self.r, numpy.cumsum(self.u**2) - self.u**2 / 2)

    def shares_within(self, profile, edges):
        """A particle is at R + r / 2, and each coordinate of R has the variance 1/4."""
        x, cosines = numpy.linspace(0, 8, 1601), numpy.linspace(-1, 1, 41)[:-1] + 1 / 40
        half, weights = self.r[5::10] / 2, self.u[5::10] ** 2
        if profile == "axial":
            centres = numpy.outer(half, cosines)[..., None]
            density = numpy.einsum("i,ijk->k", weights, numpy.exp(-2 * (x - centres) ** 2))
        elif profile == "radial":
            centres = numpy.outer(half, (1 - cosines**2) ** 0.5)[..., None]
            density = x * numpy.einsum(
                "i,ijk->k", weights, numpy.exp(-2 * (x - centres) ** 2) * i0e(4 * x * centres)
            )
        else:
            near, far = (numpy.exp(-2 * (x + sign * half[:, None]) ** 2) for sign in (-1, 1))
            density = x * (weights / half @ (near - far))
        running = numpy.cumsum(density) - (density + density[0]) / 2
        return numpy.interp(edges, x, running / running[-1])

    def condensate_fraction(self):
        """The s wave is a symmetric kernel, and the squares of its eigenvalues are occupations."""
        s, h = numpy.linspace(0, 6, 601, retstep=True)
        a, b = s[1:, None], s[None, 1:]
        # With r for the cosine, the angular mean is a running integral of exp(r^2 / 4) u.
        step = self.r[1] - self.r[0]
        terms = numpy.exp(self.r**2 / 4) * self.u * (self.r < 9)
        running = (numpy.cumsum(terms) - terms / 2) * step
        between = numpy.interp(a + b, self.r, running) - numpy.interp(abs(a - b), self.r, running)
        kernel = 2 * numpy.pi * numpy.exp(-(a**2 + b**2) / 2) * between * h
        norm = (numpy.pi / 2) ** 1.5 * 4 * numpy.pi * step
        return numpy.linalg.eigvalsh(kernel)[-1] ** 2 / norm
