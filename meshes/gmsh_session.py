"""A private gmsh model that leaves the process, and any session that the caller has open, as it was."""

import ctypes
import os
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from meshes.mesh import MeshError

_LOCK = threading.Lock()  # gmsh keeps one state for the whole process
_LIBRARIES = "libglu1-mesa libgl1 libxrender1 libxcursor1 libxft2 libxinerama1 libgomp1"

# Some defaults are repeated here, because an open session may have changed them.
_OPTIONS = {
    "General.Terminal": 0,
    "General.AbortOnError": 2,  # raise
    "General.NumThreads": 1,  # only one thread repeats exactly
    "Geometry.ScalingFactor": 1,
    "Geometry.Tolerance": 1e-8,
    "Mesh.ElementOrder": 1,
    "Mesh.MaxNumThreads1D": 1,
    "Mesh.MaxNumThreads2D": 1,
    "Mesh.MeshOnlyVisible": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeMin": 0,
    "Mesh.MinimumLineNodes": 2,
    "Mesh.RandomFactor": 1e-9,
    "Mesh.RandomSeed": 1,
    "Mesh.RecombinationAlgorithm": 0,  # the default, Blossom, tangles cells beside buried lines
    "Mesh.Smoothing": 1,
    "Mesh.SubdivisionAlgorithm": 0,
}


@contextmanager
def gmsh_model(options: Mapping[str, float]) -> Iterator[Any]:
    """Yield `gmsh.model`, empty and with these options. gmsh's failures become MeshError."""
    with _LOCK, _keeping_sigpipe(), ExitStack() as undo:
        gmsh = _import_gmsh()
        if gmsh.isInitialized():
            undo.callback(gmsh.model.setCurrent, gmsh.model.getCurrent())
        else:
            gmsh.initialize(readConfigFiles=False, interruptible=False)
            undo.callback(gmsh.finalize)
            _restore_search_paths()
        for name, value in {**_OPTIONS, **options}.items():
            undo.callback(gmsh.option.setNumber, name, gmsh.option.getNumber(name))
            gmsh.option.setNumber(name, value)
        gmsh.model.add("quayfem section")
        undo.callback(gmsh.model.remove)
        try:
            yield gmsh.model
        except Exception as error:
            if type(error) is not Exception:  # gmsh raises the bare class
                raise
            raise MeshError(f"gmsh could not mesh the section: {error}; try another mesh size") from error


@contextmanager
def _keeping_sigpipe() -> Iterator[None]:
    """gmsh makes a write to a closed pipe fatal, where Python would raise an error that can be handled."""
    if not hasattr(signal, "SIGPIPE"):
        yield
        return
    # Through Python's C functions, because `signal.signal` works only in the main thread.
    get = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int)(("PyOS_getsig", ctypes.pythonapi))
    put = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(("PyOS_setsig", ctypes.pythonapi))
    handler = get(signal.SIGPIPE)
    try:
        yield
    finally:
        put(signal.SIGPIPE, handler)


def _import_gmsh() -> Any:
    try:
        import gmsh
    except ImportError as error:
        raise MeshError("meshing needs gmsh; install it with: pip install gmsh") from error
    except OSError as error:
        raise MeshError(
            f"gmsh cannot load a system library ({error}); on Debian or Ubuntu, install them with: "
            f"sudo apt-get install {_LIBRARIES}"
        ) from error
    return gmsh


def _restore_search_paths() -> None:
    """Each start of gmsh lengthens these behind Python's back, and child processes would inherit that."""
    for name in ("PATH", "PYTHONPATH"):
        if name in os.environ:
            os.putenv(name, os.environ[name])
        else:
            os.unsetenv(name)
