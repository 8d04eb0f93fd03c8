"""Poisson's equation on an unstructured mesh of an L, with scikit-fem."""
# mypy: disable-error-code="import-not-found, import-untyped"

from typing import Any

import funcentric
import numpy
import skfem
from numpy.typing import NDArray
from scipy.sparse.linalg import splu, spsolve
from skfem.models.poisson import laplace, unit_load

funcentric.launch()

# The serial code. Its mesh is finer towards the inner corner.
mesh = skfem.MeshTri.init_lshaped().refined(4)
for radius in 0.5, 0.25, 0.125:
    centres = mesh.p[:, mesh.t].mean(axis=1)
    mesh = mesh.refined(numpy.flatnonzero(numpy.hypot(*centres) < radius))
basis = skfem.Basis(mesh, skfem.ElementTriP2())
A, b, _, _ = skfem.condense(laplace.assemble(basis), unit_load.assemble(basis), D=basis.get_dofs())

# From here, in place of x = spsolve(A, b).
factors: dict[int, Any] = {}


def subdomain_solve(u: NDArray[numpy.float64]) -> None:
    part = funcentric.subdomain()
    if part.index not in factors:
        rows = A[part.region[part.inner]][:, part.region]
        factors[part.index] = rows, splu(rows[:, part.inner].tocsc())
    rows, lu = factors[part.index]
    u[part.inner] += lu.solve(b[part.region[part.inner]] - rows @ u)


solution = funcentric.Solution(numpy.zeros(len(b)), graph=A, overlap=2)
test = funcentric.error_convergence_test
report = funcentric.additive_Schwarz_iterations(
    subdomain_solve, funcentric.communicate, None, 100, 1e-8, solution, test, coarse=True
)
x = solution.gather()
# To here.

if funcentric.rank() == 0:
    error = numpy.linalg.norm(x - spsolve(A, b)) / numpy.linalg.norm(x)
    print(f"{report.iterations} iterations, relative error {error:.1e}")
