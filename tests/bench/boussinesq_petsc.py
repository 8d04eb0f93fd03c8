"""Solves with PETSc the dispersive system that boussinesq.bench wrote to FILE.

Usage: boussinesq_petsc.py FILE. Prints the seconds of ASM-GMRES and of CG-ICC, their true
residuals, and ours. Residuals are the largest of any cell, over g times the highest wave.
"""

import ctypes
import platform
import statistics
import sys
import time

import numpy as np
import scipy.sparse
from petsc4py import PETSc

GRAVITY, SPACING, TOLERANCE = 9.81, 1000.0, 1e-8


def read_system(path):
    """The matrix of psi - H div(H grad psi) / 2 + H^2 lap psi / 6 = -g eta; H, eta and psi."""
    values = np.fromfile(path)
    side = round((values.size / 3) ** 0.5)
    depth, eta, psi = values.reshape(3, side, side)
    # The model rounds the bed's part of each coefficient to single precision, in this order.
    depth = depth.astype(np.float32)
    here, n = depth[1:-1, 1:-1], side - 2
    beside = {-1: depth[1:-1, :-2], 1: depth[1:-1, 2:], -n: depth[:-2, 1:-1], n: depth[2:, 1:-1]}
    diagonals = {0: np.ones(n * n)}
    for offset, there in beside.items():
        term = np.float32(1 / (24 * SPACING**2)) * here * (4 * (here + there) + 2 * (there - here))
        term = np.where(there > 0, term, 0).astype(float).ravel()
        diagonals[0] += term
        diagonals[offset] = -(term[:-offset] if offset > 0 else term[-offset:])
    matrix = scipy.sparse.diags(list(diagonals.values()), list(diagonals), format="csr")
    return matrix, *(field[1:-1, 1:-1].ravel() for field in (depth, eta, psi))


def solver(operator, method):
    ksp = PETSc.KSP().create()
    ksp.setOperators(operator)
    ksp.setInitialGuessNonzero(True)
    ksp.setType(method)
    ksp.setNormType(PETSc.KSP.NormType.NONE)
    if method == "gmres":
        ksp.getPC().setType("asm")
    else:
        PETSc.Options()["sub_pc_type"] = "icc"
        ksp.getPC().setType("icc" if PETSc.COMM_WORLD.size == 1 else "bjacobi")
    return ksp


def time_solve(ksp, right, guess, residual_of):
    """The median seconds of the fewest iterations that meet the tolerance. PETSc is spared
    assembly, factorising and testing for convergence; ours includes all three."""
    x = guess.copy()

    def solve(iterations):
        guess.copy(x)
        ksp.setTolerances(rtol=0, atol=0, max_it=iterations)
        PETSc.COMM_WORLD.barrier()
        start = time.perf_counter()
        ksp.solve(right, x)
        return time.perf_counter() - start, residual_of(x)

    # The residual falls geometrically, so a few tries find the count.
    iterations, first = 2, residual_of(guess)
    seconds, residual = solve(iterations)
    while residual > TOLERANCE and iterations < 100:
        needed = iterations * np.log(TOLERANCE / first) / np.log(residual / first)
        iterations = min(max(int(np.ceil(needed)), iterations + 1), 100)
        seconds, residual = solve(iterations)
    while iterations > 1 and (fewer := solve(iterations - 1))[1] <= TOLERANCE:
        iterations, (seconds, residual) = iterations - 1, fewer
    return statistics.median([seconds, solve(iterations)[0], solve(iterations)[0]]), residual


def flush_denormals():
    """Our kernel does this, and the far tails of a hump would slow PETSc down without it."""
    if platform.machine() == "x86_64":
        libm, environment = ctypes.CDLL("libm.so.6"), (ctypes.c_uint32 * 8)()
        libm.fegetenv(environment)
        environment[7] |= 0x8040  # the two flags in MXCSR
        libm.fesetenv(environment)


def main():
    flush_denormals()
    matrix, depth, eta, ours = read_system(sys.argv[1])
    right, scale = -GRAVITY * eta, GRAVITY * abs(eta).max()
    # Dividing each row by the root of its depth makes the matrix symmetric.
    weights = depth.astype(float) ** -0.5
    guess = PETSc.Vec().createMPI(eta.size)
    rows = slice(*guess.getOwnershipRange())
    guess.array = right[rows]
    weighted_right, work = guess.copy(), guess.copy()
    weighted_right.array *= weights[rows]
    own = (scipy.sparse.diags(weights) @ matrix).tocsr()[rows]
    own.sort_indices()
    sizes = guess.getSizes()
    operator = PETSc.Mat().createAIJ((sizes, sizes), csr=(own.indptr, own.indices, own.data))

    def residual_of(x):
        operator.mult(x, work)
        work.array = (weighted_right.array - work.array) / weights[rows]
        return work.norm(PETSc.NormType.INFINITY) / scale

    results = [
        time_solve(solver(operator, method), weighted_right, guess, residual_of)
        for method in ("gmres", "cg")
    ]
    seconds, residuals = zip(*results, strict=True)
    PETSc.Sys.Print(*seconds, *residuals, abs(right - matrix @ ours).max() / scale)


main()
