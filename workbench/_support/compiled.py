"""How hot loops are compiled, and the arrays that they work on.

A kernel may call kernels of any file: its cache is renewed when one of those files changes. It must
not read a constant of a file whose kernels it does not call, for that change would go unnoticed.
`workbench compile` compiles the kernels that the calls in cli/_first_calls.py reach.

With ``NUMBA_DISABLE_JIT=1`` the kernels run as plain Python, so that a debugger can step into them.
"""

import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic
from numpy.typing import NDArray

from workbench._support.dispatch import new_kernel

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_INTERPRETED = bool(numba.config.DISABLE_JIT)  # type: ignore[attr-defined]

_COMPILING = "Compiling kernels. The command `workbench compile` does that ahead, for all methods."

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _compile(function: _Function, **options: Any) -> _Function:
    if _INTERPRETED:  # compiled code wraps integers round and divides by 0 without a warning
        return np.errstate(all="ignore")(function)
    return cast(_Function, new_kernel(function, nogil=True, error_model="numpy", **options))


def kernel(function: _Function) -> _Function:
    """Compile a function once per installation. It runs without the interpreter's lock."""
    return _compile(function)


def lean_kernel(function: _Function) -> _Function:
    """A `kernel` that allocates and returns no array, and so skips numba's reference counting.

    Counting costs two atomic operations per array and call, more than a small function's own work.
    """
    return _compile(function, _nrt=False, forceinline=True)


# unsigned(index) spares a kernel the check for a negative index at each use.
unsigned = cast(Callable[[Any], int], int if _INTERPRETED else np.uint32)


def record_type(fields: list[tuple[str, Any]], *, align: bool = False) -> np.dtype[Any]:
    """The type of an array of records, whose fields a kernel reads as attributes."""
    plain = np.dtype(fields, align=align)
    return np.dtype((np.record, plain)) if _INTERPRETED else plain


def sums_by(group: NDArray[Any], values: Floats, count: int = 0) -> Floats:
    """The sum of the values in each group, for at least `count` groups."""
    return _sums_by(group, values, max(count, int(group.max(initial=-1)) + 1))


@kernel
def _sums_by(group: NDArray[Any], values: Floats, count: int) -> Floats:
    sums = np.zeros(count)  # NumPy's bincount would first copy the groups to 64 bits
    for i in range(group.size):
        sums[group[i]] += values[i]
    return sums


@kernel
def taken(values: Ints, places: Ints) -> Ints:
    """`values[places]`, for which NumPy would first copy the places to 64 bits."""
    result = np.empty(places.size, np.int32)
    for i in range(places.size):
        result[i] = values[unsigned(places[i])]
    return result


@lean_kernel
def uniform(state: np.ndarray) -> float:
    """A random number below 1, by SplitMix64, whose whole `state` is one unsigned integer."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    x = (state[0] ^ (state[0] >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (x >> np.uint64(11)) * 2.0**-53


@intrinsic
def _prefetch(_typing_context: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        position = context.cast(builder, arguments[1], signature.args[1], numba.intp)
        address = builder.bitcast(builder.gep(data, [position]), cgutils.voidptr_t)
        hint = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t] + [cgutils.int32_t] * 3)
        function = cgutils.get_or_insert_function(builder.module, hint, "llvm.prefetch.p0")
        for_reading, keep_in_cache, is_data = (cgutils.int32_t(flag) for flag in (0, 3, 1))
        builder.call(function, [address, for_reading, keep_in_cache, is_data])

    return numba.void(array, index), generate


def _ignore(array: NDArray[Any], index: Any) -> None:
    """Plain Python has no use for a hint."""


# prefetch(array, index) asks the processor for an item that a kernel will soon read.
prefetch = cast(Callable[[NDArray[Any], Any], None], _ignore if _INTERPRETED else _prefetch)


class _CompilationNotice(event.Listener):
    """Explains the wait, the first time that one of our kernels is not in the cache."""

    shown = False

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith("workbench.")
        if ours and not self.shown:
            self.shown = True
            print(_COMPILING, file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
