"""Settings of the interpreter and the numerical libraries, for the processes that Citewire owns."""

import atexit
import gc
import os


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


def return_free_memory() -> None:
    """Call this after work on large arrays. GNU's allocator would keep hundreds of megabytes."""
    import ctypes

    gc.collect()
    if trim := getattr(ctypes.CDLL(None), "malloc_trim", None):
        trim(0)
