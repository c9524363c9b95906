"""The disk cache of compiled kernels.

Numba's own cache misses an edit to a callee in another file, writes beside the source, and shares an
index between processes. This one keeps a file for each kernel, signature, processor and state of the
source, in the user's cache folder.
"""

import hashlib
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy
from numba.core import compiler, config
from numba.core.caching import NullCache
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from tautplan.jit import compile_time
from tautplan.jit.locks import locked

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from tautplan\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)
_DIGEST_BYTES = 32
_NOT_COMPILED = {_PACKAGE / "jit" / "cache.py", _PACKAGE / "jit" / "compile_time.py"}
"""Every kernel imports these, but none holds code of theirs."""


class KernelCache(NullCache):  # type: ignore[misc]
    """One kernel's cache, in the form that Numba's dispatcher expects."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @contextmanager
    def claim(self, signature: Any, codegen: Any) -> Iterator[None]:
        """If the kernel is missing, wait for any process that is compiling it, and make others wait."""
        with ExitStack() as stack:
            with suppress(OSError):
                if not (path := self._path(signature, codegen)).exists():
                    compile_time.announce(self._modules(signature))
                    stack.enter_context(locked(path.with_suffix(".lock")))
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError):
            stored = self._path(signature, context.codegen()).read_bytes()
            digest, payload = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
            if hashlib.sha256(payload).digest() == digest:
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        compile_time.announce(self._modules(signature))
        return None

    def has(self, signature: Any, context: Any) -> bool:
        with suppress(OSError):
            return self._path(signature, context.codegen()).exists()
        return False

    def save_overload(self, signature: Any, compiled: Any) -> None:
        payload = dumps(compiled._reduce())
        with suppress(OSError):  # Without a writable folder each process compiles for itself.
            path = self._path(signature, compiled.codegen)
            with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".tmp", delete=False) as file:
                file.write(hashlib.sha256(payload).digest() + payload)
            Path(file.name).replace(path)

    def _modules(self, signature: Any) -> list[str]:
        return sorted({self._function.__module__, *_modules_of(signature)})

    def _path(self, signature: Any, codegen: Any) -> Path:
        function = self._function
        versions = (sys.version, numba.__version__, numpy.__version__, config.BOUNDSCHECK)
        source = [source_digest(Path(sys.modules[each].__file__ or "")) for each in self._modules(signature)]
        key = repr((function.__module__, str(signature), codegen.magic_tuple(), versions, source))
        return cache_folder() / f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.kernel"


def _modules_of(types: Any) -> Iterator[str]:
    """The modules of the named tuples among the arguments, since those choose the variants of routines."""
    for each in types:
        if isinstance(each, numba.types.BaseNamedTuple):
            yield each.instance_class.__module__
            yield from _modules_of(each.types)


@cache
def cache_folder() -> Path:
    """TAUTPLAN_CACHE, or the user's cache folder, or else a private one in the temporary folder."""
    folder = Path(os.environ.get("TAUTPLAN_CACHE") or user_cache_path("tautplan"))
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if os.access(folder, os.W_OK) or not hasattr(os, "getuid"):
        return folder
    folder = Path(tempfile.gettempdir(), f"tautplan-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    # Cached kernels are code, so nobody else may be able to put any there.
    if folder.lstat().st_uid != os.getuid() or folder.lstat().st_mode & 0o077:
        raise PermissionError(folder)
    return folder


@cache
def source_digest(path: Path) -> str:
    """A digest of a module's source and that of every Tautplan module it imports, however indirectly."""
    digest = hashlib.sha256()
    files = [path]
    for file in files:
        source = file.read_bytes()
        digest.update(source)
        for package, names in _IMPORT.findall(source):
            base = _PACKAGE.joinpath(*package.decode().split("."))
            for each in (base, *(base / name for name in re.findall(r"\w+", names.decode()))):
                imported = each.with_suffix(".py")
                if imported not in files and imported not in _NOT_COMPILED and imported.is_file():
                    files.append(imported)
    return digest.hexdigest()
