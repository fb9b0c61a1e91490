"""Settings of the interpreter and the numerical libraries, for the processes that Citewire owns."""

import atexit
import ctypes
import gc
import os

_M_ARENA_MAX = -8
"""The number of this setting in GNU's `malloc.h`."""


def use_one_thread() -> None:
    """Call this before NumPy is imported.

    Each task and request has a process or thread already. More would fight for the same cores.
    """
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")


def collect_garbage_rarely() -> None:
    """By default Python looks for cycles every 700 objects, which slows imports and queries."""
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)  # It would also look for them among all modules as it exits.


def share_one_heap() -> None:
    """Call this before any thread starts. GNU's allocator would keep free memory for each one."""
    if set_option := getattr(ctypes.CDLL(None), "mallopt", None):
        set_option(_M_ARENA_MAX, 1)


def return_free_memory() -> None:
    """Call this after work on large arrays. GNU's allocator would keep hundreds of megabytes."""
    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
