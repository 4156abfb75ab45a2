"""How hot loops are compiled."""

import hashlib
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_SOURCES = [path.read_bytes().replace(b"\r", b"") for path in sorted(Path(__file__).parent.glob("*.py"))]
_KERNELS_CHECKSUM = zlib.crc32(b"".join(text for text in _SOURCES if b"\n@compiled" in text or b"\n@intr" in text))
SOLVER_VERSION = hashlib.sha256(b"".join(_SOURCES)).hexdigest()[:16]  # changes with any line of the solver
_FUSED = ("contract", "arcp")  # a product and a sum may be rounded once, and a division may become a product


def _compile(function: Function, *liberties: str, inline: bool = False, **options: bool) -> Function:
    # Numba notices an edit only in the function's own file, and would go on using an old law
    # compiled into its callers. The name that it files the cache under must change with them all.
    function.__qualname__ += f"_{_KERNELS_CHECKSUM:08x}"
    # Unless told, a function is inlined if its first caller is. Its rounding would then depend on what ran first.
    jit = numba.njit(cache=True, error_model="numpy", fastmath=set(liberties), forceinline=inline, **options)
    return cast(Function, jit(function))


def compiled(function: Function) -> Function:
    """Compile on first use and cache on disk."""
    return _compile(function, *_FUSED)


def compiled_inline(function: Function) -> Function:
    """For a long law in a hot loop. It is copied into each caller, which then skips the results it does not use."""
    return _compile(function, *_FUSED, inline=True)


def compiled_exactly(function: Function) -> Function:
    """For one that mostly calls others, and is compiled only to spare Python's calls. It rounds as Python would."""
    return _compile(function)


def compiled_leaf(function: Function) -> Function:
    """For one that makes and returns no array. Counting references to its arguments would take most of its time."""
    return _compile(function, *_FUSED, _nrt=False)


def compiled_sum(function: Function) -> Function:
    """For one that adds up a long array. It may do so in any order, and so with vector instructions."""
    return _compile(function, *_FUSED, "reassoc")


@contextmanager
def on_compile(notify: Callable[[], None]) -> Iterator[None]:
    """Call `notify` once if anything has to be compiled, rather than loaded from the cache."""

    class Listener(event.Listener):
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
