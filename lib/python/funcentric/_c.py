"""The part of funcentric.h that the package uses."""

import ctypes
import functools
from ctypes import CFUNCTYPE, POINTER, c_char_p, c_double, c_int, c_int64, c_size_t, c_uint64
from ctypes import c_void_p as pointer
from typing import Any

from ._errors import Error
from ._locate import load

ERROR_CALLBACK, ERROR_MEMORY, ERROR_NUMERICAL = 1, 3, 5
LAUNCH_PER_CORE, LAUNCH_PER_HOST = 1, 3
SUM, MAX, MIN, MEAN = range(4)

Triple = c_int64 * 3
Callback = CFUNCTYPE(c_int, pointer, pointer)
Fork = CFUNCTYPE(c_int64, pointer)
InitializeWalkers = CFUNCTYPE(c_int, pointer, pointer, c_int64, c_int64, pointer)
DoTimestep = CFUNCTYPE(c_int, pointer, pointer, pointer)
Len = CFUNCTYPE(c_int, pointer, pointer, POINTER(c_int64))
CutSlice = CFUNCTYPE(c_int, pointer, pointer, c_int64, pointer)
PasteSlice = CFUNCTYPE(c_int, pointer, pointer, pointer, c_size_t)
Load = CFUNCTYPE(c_int, pointer, pointer, c_size_t)
Create = CFUNCTYPE(c_int, pointer, POINTER(pointer))
Reduce = CFUNCTYPE(c_int, pointer, pointer, POINTER(c_double))
ConvergenceTest = CFUNCTYPE(c_int, pointer, pointer, pointer, c_double, POINTER(c_int64))


def _fields(**kinds: Any) -> list[tuple[str, Any]]:
    return list(kinds.items())


class Sized(ctypes.Structure):
    """A struct that starts with its own size."""

    _fields_ = _fields(size=c_size_t)

    def __init__(self, **values: Any) -> None:
        super().__init__(size=ctypes.sizeof(self), **values)


class RuntimeOptions(Sized):
    _fields_ = _fields(workers=c_int64, max_seconds=c_double, cpu_only=c_int64, launch=c_int64)


class CheckpointOptions(Sized):
    _fields_ = _fields(
        every=c_double,
        problem=c_char_p,
        restart=c_int64,
        extent=c_int64,
        state=pointer,
        state_size=c_int64,
        save=Callback,
        load=Load,
    )


class SweepOptions(Sized):
    _fields_ = _fields(
        seed=c_uint64,
        thread_safe=c_int64,
        keep_going=c_int64,
        streaming=c_int64,
        progress=Callback,
        progress_user=pointer,
        isolated=c_int64,
        timeout=c_double,
        fork=Fork,
        checkpoint_folder=c_char_p,
        checkpoint_options=POINTER(CheckpointOptions),
        retry_failed=c_int64,
        opencl=pointer,
        helpers=c_int64,
        unordered=c_int64,
        cores_per_call=c_int64,
    )


class Census(ctypes.Structure):
    _fields_ = _fields(
        step=c_int64,
        old_size=c_int64,
        new_size=c_int64,
        observables=pointer,
        stop=c_int64,
        effective_size=c_double,
        log_normaliser=c_double,
    )


FinalizeTimestep = CFUNCTYPE(c_int, pointer, pointer, POINTER(Census))
Observe = CFUNCTYPE(c_int, pointer, POINTER(Census))


class WalkerArray(ctypes.Structure):
    _fields_ = _fields(count=c_int64, walkers=pointer, markers=pointer)


class WalkerMethods(Sized):
    _fields_ = _fields(
        observables=c_int64,
        walker_size=c_int64,
        move=DoTimestep,
        sample_observables=DoTimestep,
        finalize_timestep=FinalizeTimestep,
        get_marker=pointer,
        len=Len,
        append=pointer,
        delete_walker=pointer,
        cut_slice=CutSlice,
        paste_slice=PasteSlice,
        create=Create,
        destroy=Callback,
        reductions=pointer,
        sample_weighted=DoTimestep,
    )


class PopulationOptions(Sized):
    _fields_ = _fields(
        seed=c_uint64,
        thread_safe=c_int64,
        blocks=c_int64,
        max_walkers=c_int64,
        threshold_factor=c_double,
        observe=Observe,
        progress=Callback,
        progress_user=pointer,
        checkpoint_folder=c_char_p,
        checkpoint_options=POINTER(CheckpointOptions),
        opencl=pointer,
        weighted=c_int64,
        resample_below=c_double,
        visit=pointer,
        keep_walkers=c_int64,
    )


class Grid(Sized):
    _fields_ = _fields(points=Triple, parts=Triple, overlap=c_int64, periodic=Triple)


class Graph(Sized):
    _fields_ = _fields(
        points=c_int64,
        starts=pointer,
        neighbours=pointer,
        parts=c_int64,
        partition=pointer,
        overlap=c_int64,
    )


class Box(ctypes.Structure):
    _fields_ = _fields(first=Triple, count=Triple, owned_first=Triple, owned_count=Triple)


class SchwarzOptions(Sized):
    _fields_ = _fields(
        acceleration=c_int64,
        progress=pointer,
        progress_user=pointer,
        no_norms=c_int64,
        coarse=c_int64,
        coarse_basis=pointer,
        renew=c_int64,
        trusted_change=c_double,
        residual=Reduce,
    )


class SchwarzReport(ctypes.Structure):
    _fields_ = _fields(
        iterations=c_int64,
        converged=c_int64,
        largest_relative_change=c_double,
        change=c_double,
        norm=c_double,
        estimated_error=c_double,
        residual=c_double,
        setup_rounds=c_int64,
    )


# Each function's result, then its arguments.
_PROTOTYPES: dict[str, list[Any]] = {
    "error_message": [c_char_p],
    "fail": [c_int, c_char_p],
    "start": [c_int, pointer, pointer],
    "stop": [c_int, pointer],
    "agree": [c_int, pointer, c_int],
    "broadcast": [c_int, pointer, pointer, c_size_t],
    "broadcast_from": [c_int, pointer, c_int64, pointer, c_size_t],
    "all_reduce": [c_int, pointer, c_int, pointer, c_int64, c_int64, pointer],
    "all_reduce_integers": [c_int, pointer, c_int, pointer, c_int64, c_int64, pointer],
    "gather_bytes": [c_int, pointer, c_int64, c_char_p, c_size_t, pointer, pointer],
    "all_gather_bytes": [c_int, pointer, c_char_p, c_size_t, pointer, pointer],
    "subdomain_notes": [POINTER(c_double * 8), pointer],
    "request_stop": [None],
    "withdraw_stop": [c_int],
    "rank": [c_int64, pointer],
    "ranks": [c_int64, pointer],
    "total_helpers": [c_int64, pointer],
    "warning": [c_char_p, pointer],
    "launch_advice": [c_char_p, pointer],
    "solve_problem": [c_int, *[pointer] * 6],
    "adopt_thread": [c_int, pointer],
    "sweep_open": [c_int, *[pointer] * 5],
    "sweep_submit_avoiding": [c_int, pointer, c_char_p, c_size_t, pointer, c_int64, pointer],
    "sweep_set_aside": [c_int, pointer, c_int64],
    "call_slot": [c_int64, pointer],
    "sweep_collect": [c_int, pointer, c_double, pointer],
    "sweep_close": [c_int, pointer, c_int],
    "call_input": [pointer, pointer, pointer],
    "outputs_first": [c_int64, pointer],
    "outputs_count": [c_int64, pointer],
    "outputs_status": [c_int, pointer, c_int64],
    "outputs_message": [c_char_p, pointer, c_int64],
    "fingerprint": [c_uint64, pointer, c_size_t, c_uint64],
    "total_cores": [c_int64, pointer],
    "show_progress": [c_int, c_char_p, pointer],
    "clear_progress": [None],
    "inputs_set_count": [c_int, pointer, c_int64],
    "call_index": [c_int64, pointer],
    "call_set_output": [c_int, pointer, c_char_p, c_size_t],
    "outputs_get": [pointer, pointer, c_int64, pointer],
    "simple_partitioning": [c_int, c_int64, c_int64, c_int64, pointer, pointer],
    "time_integration": [c_int, *[pointer] * 5, c_int64, pointer, pointer],
    "step_index": [c_int64, pointer],
    "step_block": [c_int64, pointer],
    "step_observables": [pointer, pointer],
    "step_log_weights": [pointer, pointer],
    "step_weights": [pointer, pointer],
    "walker_array_resize": [c_int, pointer, c_int64],
    "history_walkers": [pointer, pointer, pointer],
    "history_weights": [pointer, pointer],
    "slice_write": [c_int, pointer, c_char_p, c_size_t],
    "decompose_grid": [c_int, *[pointer] * 4],
    "decompose_graph": [c_int, *[pointer] * 4],
    "decomposition_destroy": [c_int, pointer],
    "solution_create": [c_int, pointer, c_int64, pointer],
    "solution_destroy": [c_int, pointer],
    "communicate": [c_int, pointer, pointer],
    "for_each_subdomain": [c_int, pointer, pointer, pointer],
    "reduce": [c_int, pointer, pointer, pointer, c_int, c_int64, pointer],
    "gather": [c_int, pointer, c_int64, pointer],
    "scatter": [c_int, pointer, c_int64, pointer],
    "subdomain_points": [c_int64, pointer],
    "subdomain_owned_points": [c_int64, pointer],
    "subdomain_inner_points": [c_int64, pointer],
    "subdomain_global_indices": [pointer, pointer],
    "subdomain_index": [c_int64, pointer],
    "subdomain_box": [POINTER(Box), pointer],
    "subdomain_field": [pointer, pointer, pointer, c_int64],
    "additive_schwarz_iterations": [c_int, *[pointer] * 3, c_int64, c_double, *[pointer] * 4],
    "solution_report": [POINTER(SchwarzReport), pointer],
}


@functools.cache
def library() -> ctypes.CDLL:
    loaded = load()
    for name, (result, *arguments) in _PROTOTYPES.items():
        function = getattr(loaded, f"fnc_{name}", None)
        if function is None:
            raise Error(f"{loaded._name} is older than this package: build or install it again")
        function.restype, function.argtypes = result, arguments
    loaded.free.restype, loaded.free.argtypes = None, [pointer]
    return loaded
