"""Receipts: lists in the cache of the kernels that some work needed, which tell at once that it is done."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from numba.core.registry import cpu_target

from tautplan.jit.cache import PACKAGE, KernelCache, cache_folder, machine_key, store, stored


def has_receipt(work: str) -> bool:
    """Whether this very source did the work on this machine, and all its kernels are still there."""
    with suppress(OSError, ValueError):
        return all(stored(name).exists() for name in stored(_name(work)).read_text("ascii").split())
    return False


def write_receipt(work: str) -> None:
    """List every kernel that this process has used."""
    with suppress(OSError):
        store(_name(work), "\n".join(sorted(KernelCache.used)).encode())


def writable_folder() -> Path | None:
    with suppress(OSError):
        return cache_folder() if os.access(cache_folder(), os.W_OK) else None
    return None


def _name(work: str) -> str:
    key = repr((work, machine_key(cpu_target.target_context.codegen()), _package_digest()))
    return f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.receipt"


@cache
def _package_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))).hexdigest()
