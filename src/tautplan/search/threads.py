"""Plain threads for kernels that release the GIL."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class ThreadPool:
    """A pool of threads that maps a function over items.

    The caller takes a share, and answers keep their order.
    """

    def __init__(self, pool: ThreadPoolExecutor, size: int) -> None:
        self._pool = pool
        self.size = size

    def map(self, function: Callable[[Item], Answer], items: Sequence[Item]) -> list[Answer]:
        answers: list[Any] = [None] * len(items)
        waiting = iter(range(len(items)))

        def work() -> None:
            for index in waiting:
                answers[index] = function(items[index])

        helping = [self._pool.submit(work) for _ in range(min(self.size, len(items)) - 1)]
        work()
        for future in helping:
            future.result()
        return answers


@contextmanager
def thread_pool(size: int) -> Iterator[ThreadPool]:
    with ThreadPoolExecutor(max(1, size - 1), "tautplan") as pool:
        yield ThreadPool(pool, size)
