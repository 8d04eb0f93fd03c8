"""One solve of Poisson's equation for coarse.py. Arguments: grid or mesh; the subdomains; a method.

Prints the seconds with all set-up, the iterations, the rounds of the coarse level's set-up, and the
true relative error.
"""

import math
import sys
import time

import numpy
from problems import Problem, on_grid, triangles

kind, parts, method = sys.argv[1], int(sys.argv[2]), sys.argv[3]
SIDE, WANTED = 256, 1e-8
problem = on_grid(numpy.ones((SIDE, SIDE))) if kind == "grid" else Problem(triangles(SIDE))
answer, free = problem.answer(), problem.is_free.ravel()


def with_funcentric():
    import funcentric

    funcentric.rank()
    start = time.perf_counter()
    solution = problem.start(math.isqrt(parts) if kind == "grid" else parts)
    report = problem.iterate(solution, WANTED, coarse=True)
    seconds = time.perf_counter() - start
    error = numpy.linalg.norm(solution.gather() - answer) / numpy.linalg.norm(answer)
    return funcentric.rank(), seconds, report.iterations, report.setup_rounds, error


def with_petsc():
    """It is told the fewest iterations that reach the error, and so pays for no test."""
    from petsc4py import PETSc
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    world, matrix = PETSc.COMM_WORLD, problem.matrix[free][:, free]
    order = numpy.arange(matrix.shape[0]) if kind == "grid" else reverse_cuthill_mckee(matrix)
    exact, source = PETSc.Vec().createMPI(len(order)), PETSc.Vec().createMPI(len(order))
    own = order[slice(*exact.getOwnershipRange())]
    exact.array[:], rows = answer.ravel()[free][own], matrix[own][:, order].sorted_indices()
    source.set(1)
    operator = PETSc.Mat().createAIJ(matrix.shape, csr=(rows.indptr, rows.indices, rows.data))
    settings = {"ksp_type": "cg", "pc_type": "gamg"}
    if method == "asm":
        settings = {"ksp_type": "gmres", "ksp_gmres_restart": 100, "pc_type": "asm"}
        settings |= {"pc_asm_blocks": parts, "pc_asm_overlap": 3, "sub_pc_type": "lu"}
    for name, value in {**settings, "ksp_rtol": 1e-30}.items():
        PETSc.Options()[name] = value

    def solve(iterations):
        world.barrier()
        start, solver, u = time.perf_counter(), PETSc.KSP().create(), source.duplicate()
        solver.setOperators(operator)
        solver.setFromOptions()
        solver.setTolerances(max_it=iterations)
        solver.solve(source, u)
        seconds = time.perf_counter() - start
        solver.destroy()
        return seconds, iterations, 0, (u - exact).norm() / exact.norm()

    # ASM's blocks differ from one set-up to the next, so the run that was enough is the one kept.
    too_few, enough = 0, solve(256)
    while enough[1] - too_few > 1:
        tried = solve((too_few + enough[1]) // 2)
        too_few, enough = (too_few, tried) if tried[-1] < WANTED else (tried[1], enough)
    return world.rank, *enough


rank, *figures = with_funcentric() if method == "funcentric" else with_petsc()
if rank == 0:
    print(*figures)
