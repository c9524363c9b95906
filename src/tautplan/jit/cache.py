"""The disk cache of compiled kernels.

Numba's own cache misses an edit to a callee in another file, writes beside the source, and shares an
index between processes. This one keeps a file for each kernel, signature, processor and state of the
source, in the user's cache folder.
"""

import hashlib
import os
import pickle
import re
import secrets
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

import numba
import numpy
from numba.core import compiler, config
from numba.core.caching import NullCache
from numba.core.serialize import dumps
from platformdirs import user_cache_path

from tautplan.jit import ahead, compile_time
from tautplan.jit.locks import locked

PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from tautplan\.([\w.]+) import (\([^)]*|.*)", re.MULTILINE)
_DIGEST_BYTES = 32
_NOT_COMPILED = {PACKAGE / "jit" / name for name in ("ahead.py", "cache.py", "compile_time.py")}
"""The kernels' modules import these, but no kernel holds code of theirs."""


class KernelCache(NullCache):  # type: ignore[misc]
    """One kernel's cache, in the form that Numba's dispatcher expects."""

    used: ClassVar[set[str]] = set()
    """The files of all kernels that this process has loaded or compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    @contextmanager
    def claim(self, signature: Any, codegen: Any) -> Iterator[None]:
        """If the kernel is missing, wait for any process that is compiling it, and make others wait."""
        with ExitStack() as stack:
            with suppress(OSError):
                name = self._name(signature, codegen)
                self.used.add(name)
                if not stored(name).exists():
                    compile_time.announce(self._modules(signature))
                    if os.access(cache_folder(), os.W_OK):
                        ahead.start_helpers()
                        stack.enter_context(locked(cache_folder() / f"{name}.lock"))
            yield

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError):
            content = stored(self._name(signature, context.codegen())).read_bytes()
            digest, payload = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            if hashlib.sha256(payload).digest() == digest:
                return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        compile_time.announce(self._modules(signature))
        return None

    def has(self, signature: Any, context: Any) -> bool:
        with suppress(OSError):
            return stored(self._name(signature, context.codegen())).exists()
        return False

    def save_overload(self, signature: Any, compiled: Any) -> None:
        payload = dumps(compiled._reduce())
        with suppress(OSError):  # Without a writable folder each process compiles for itself.
            store(self._name(signature, compiled.codegen), hashlib.sha256(payload).digest() + payload)

    def _modules(self, signature: Any) -> list[str]:
        return sorted({self._function.__module__, *_modules_of(signature)})

    def _name(self, signature: Any, codegen: Any) -> str:
        function = self._function
        source = [source_digest(Path(sys.modules[each].__file__ or "")) for each in self._modules(signature)]
        key = repr((function.__module__, str(signature), *machine_key(codegen), source))
        return f"{function.__name__}-{hashlib.sha256(key.encode()).hexdigest()[:32]}.kernel"


def machine_key(codegen: Any) -> tuple[Any, ...]:
    """The processor and the versions that compiled code is good for."""
    return codegen.magic_tuple(), (sys.version, numba.__version__, numpy.__version__, config.BOUNDSCHECK)


def stored(name: str) -> Path:
    """Where to read a file. The usual folder may be filled but read-only, as in a container."""
    with suppress(OSError):
        if (path := cache_folder() / name).exists():
            return path
    return usual_folder() / name


def store(name: str, content: bytes) -> None:
    """Write a file whole or not at all. Others may read it, since a container often runs as another user."""
    partial = cache_folder() / f"{name}.{secrets.token_hex(4)}.tmp"
    with open(partial, "xb", opener=lambda path, flags: os.open(path, flags, 0o644)) as file:
        file.write(content)
    partial.replace(cache_folder() / name)


def _modules_of(types: Any) -> Iterator[str]:
    """The modules of the named tuples among the arguments, since those choose the variants of routines."""
    for each in types:
        if isinstance(each, numba.types.BaseNamedTuple):
            yield each.instance_class.__module__
            yield from _modules_of(each.types)


@cache
def usual_folder() -> Path:
    """TAUTPLAN_CACHE, or else the user's cache folder."""
    return Path(os.environ.get("TAUTPLAN_CACHE") or user_cache_path("tautplan")).absolute()


@cache
def cache_folder() -> Path:
    """Where new kernels go: the usual folder if it can be written, or else a private temporary one."""
    folder = usual_folder()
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
            base = PACKAGE.joinpath(*package.decode().split("."))
            for each in (base, *(base / name for name in re.findall(r"\w+", names.decode()))):
                imported = each.with_suffix(".py")
                if imported not in files and imported not in _NOT_COMPILED and imported.is_file():
                    files.append(imported)
    return digest.hexdigest()
