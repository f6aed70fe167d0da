"""The cache of compiled kernels. It takes the place of numba's, which cannot be relied on.

By itself numba fails on a full disk or a damaged file, runs stale code after a change to a kernel
that is called from another file, and ignores a folder that it cannot write. Processes that compile
side by side also overwrite each other's lines in its index.

Here there is no index. Each version of a kernel is one file, whose name says which types and which
processor it is for, and whose content says which sources it was compiled from. No path is part of
either, so the files may be copied to another installation. This uses classes that are internal to
numba, so tests/methods/test_kernel_cache.py tries each case.
"""

import contextlib
import hashlib
import inspect
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import numba
import numpy as np
from numba.core.caching import FunctionCache, NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.extending import is_jitted

from workbench._support.files import atomic_path

# For each kernel's function, the checksum of its source file as it was when it was imported.
_stamps: WeakKeyDictionary[Callable[..., Any], bytes] = WeakKeyDictionary()
# The modules of the compiler's options and intrinsics, on which every kernel depends.
_COMPILER = ("compiled.py", "dispatch.py")
_VERSIONS = (sys.implementation.cache_tag, numba.__version__, np.__version__)
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """The cache of one kernel. Whatever is wrong with it only means that the kernel compiles again.

    It reads the `__pycache__` beside the source, and then the folder that it writes to. That is the
    one that numba would choose: NUMBA_CACHE_DIR, the same `__pycache__`, or one in the user's home.
    """

    # Whether code for any processor of this family will do, when there is none for this very one.
    accepts_portable = True
    # Why a kernel could not be kept, if that has happened in this process.
    failure: str | None = None

    def __init__(self, function: Callable[..., Any], role: str) -> None:
        self._function, self._role = function, role
        self._source = Path(inspect.getfile(function))
        if function not in _stamps:  # its inner twin is made later, when the file may have changed
            _stamps[function] = _checksum(self._source.read_bytes())
        self._compiler = _compiler_stamp()

    @cached_property
    def cache_path(self) -> Path | None:
        """The folder for new entries, if any is writable."""
        try:
            return Path(FunctionCache(self._function).cache_path)
        except (RuntimeError, OSError):
            return None

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Machine code needs only numba's runtime. The compiler's tables take half a second to load.
        rtsys.initialize(context)
        for file in self._candidates(signature, context.codegen().magic_tuple()):
            with contextlib.suppress(Exception):  # unpickling a stale file can raise anything
                stored = file.read_bytes()
                checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if _checksum(content) != checksum:
                    continue
                origin, code = pickle.loads(content)
                if origin == self._origin(signature):
                    if b"hashsecret" in content:  # the one symbol that comes with those tables
                        context.refresh()
                    return CompileResult._rebuild(context, *code)  # noqa: SLF001
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            return  # such code holds addresses that are good in this process only
        try:
            if self.cache_path is None:
                raise PermissionError("no folder is writable; name one in NUMBA_CACHE_DIR")
            file = self.cache_path / self._name(signature, compiled.codegen.magic_tuple())
            content = dumps((self._origin(signature), compiled._reduce()))  # noqa: SLF001
            with atomic_path(file, overwrite=True) as scratch:
                scratch.write_bytes(_checksum(content) + content)
        except Exception as error:  # the kernel runs all the same
            KernelCache.failure = str(error)

    def _candidates(self, signature: Any, processor: tuple[str, str, str]) -> Iterator[Path]:
        portable = (processor[0], "generic", "")  # as under NUMBA_CPU_NAME=generic
        for target in [processor, portable] if self.accepts_portable else [processor]:
            name = self._name(signature, target)
            yield self._source.parent / "__pycache__" / name
            if self.cache_path:
                yield self.cache_path / name

    def _name(self, signature: Any, processor: tuple[str, str, str]) -> str:
        checks_bounds = numba.config.BOUNDSCHECK  # type: ignore[attr-defined]
        key = [*map(str, signature), self._role, processor, _VERSIONS, checks_bounds]
        version = _checksum(repr(key).encode()).hex()[:16]
        return f"{self._source.stem}.{self._function.__name__}-{version}.nbc"

    def _origin(self, signature: Any) -> tuple[Any, ...]:
        """What else the machine code depends on. New code replaces that of another origin."""
        stamps = {(each.__module__, _stamps.get(each, b"")) for each in call_tree(self._function)}
        sources: dict[str, bytes] = {}
        for module, stamp in sorted(stamps):  # a module that was reloaded may have several
            sources[module] = sources.get(module, b"") + stamp
        # A named tuple's type is its class, whose fields may have been reordered in another file.
        fields = [getattr(argument, "fields", None) for argument in signature]
        return signature, self._function.__code__.co_firstlineno, sources, fields, self._compiler


@cache
def _compiler_stamp() -> list[bytes]:
    return [_checksum(Path(__file__).with_name(name).read_bytes()) for name in _COMPILER]


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def call_tree(kernel: Callable[..., Any]) -> list[Callable[..., Any]]:
    """A kernel's Python function, and those of all the kernels that it can reach."""
    found = [kernel]
    for function in found:
        names = set(_names_in(function.__code__))
        used: list[Any] = [function.__globals__.get(name) for name in names]
        modules = [value for value in used if isinstance(value, ModuleType)]
        used += [vars(module).get(name) for module in modules for name in names]
        found += {value.py_func for value in used if is_jitted(value)} - set(found)
    return found


def _names_in(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names_in(constant)
