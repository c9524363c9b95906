"""Run many jobs: on this machine's cores, on any `concurrent.futures` executor, or on a Dask cluster."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, Future, ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

from tautplan.errors import InputError, import_extra
from tautplan.search.budget import MOST_THREADS, SearchBudget

Item = TypeVar("Item")
Answer = TypeVar("Answer")

_MOST_SUBMITTED = 1024
_CONNECT_SECONDS = 10
# On Windows, Ctrl-C cannot break a wait that has no timeout.
_POLL_SECONDS = 0.1
_this_thread = threading.local()


class Cores(NamedTuple):
    """A division of this machine's cores among searches."""

    jobs: int
    """How many searches run at once on this machine."""
    threads: int
    """The threads of each."""


def share_cores(
    budget: SearchBudget, count: int, executor: Executor | None, jobs: int | None = None
) -> Cores:
    """Under a time limit searches take turns, so that each has the whole machine, as it would alone."""
    if executor is not None:
        return Cores(1, budget.threads or 1)
    jobs = max(1, min(count, jobs or (1 if budget.time_limit else budget.workers)))
    return Cores(jobs, max(1, budget.workers // jobs))


def run_each(
    function: Callable[[Item], Answer],
    items: Iterable[Item],
    executor: Executor | None = None,
    jobs: int = 1,
    on_error: Callable[[Exception], Answer] | None = None,
) -> Generator[tuple[int, Answer], None, None]:
    """Give each item's index and answer as it arrives. Closing the generator cancels what is left.

    Without an executor, `jobs` threads do the work; the kernels release the GIL. For an executor with
    processes, the function must be one of a module, or a `partial` of one. A job's error ends all,
    unless `on_error` turns it into an answer.
    """
    with _local_threads(jobs) if executor is None else nullcontext(executor) as workers:
        window = _MOST_SUBMITTED if executor is not None else 2 * jobs - 1
        with closing(_as_completed(function, items, workers, window)) as futures:
            for index, future in futures:
                try:
                    answer = future.result()
                except Exception as error:
                    if on_error is None:
                        raise
                    answer = on_error(error)
                yield index, answer


@contextmanager
def _local_threads(jobs: int) -> Iterator[Executor]:
    # Also for one job: in the main thread, Ctrl-C would end only the search at hand.
    cancelled = threading.Event()
    with ThreadPoolExecutor(
        jobs, initializer=setattr, initargs=(_this_thread, "cancelled", cancelled)
    ) as pool:
        try:
            yield pool
        finally:
            cancelled.set()


def stop_if_cancelled(_: object = None) -> None:
    """A progress callback for a job's search, which ends it once `run_each` no longer wants the answer."""
    cancelled = getattr(_this_thread, "cancelled", None)
    if cancelled is not None and cancelled.is_set():
        raise StopIteration


def _as_completed(
    function: Callable[[Item], Answer], items: Iterable[Item], executor: Executor, window: int
) -> Generator[tuple[int, Future[Answer]], None, None]:
    waiting = enumerate(items)
    running: dict[Future[Answer], int] = {}
    try:
        while True:
            for index, item in islice(waiting, window - len(running)):
                # Dask takes arguments apart to look for its own futures; it leaves a partial whole.
                running[executor.submit(partial(function, item))] = index
            if not running:
                return
            done = wait(running, _POLL_SECONDS, FIRST_COMPLETED).done
            for future in sorted(done, key=running.__getitem__):
                yield running.pop(future), future
    finally:
        for future in running:
            future.cancel()


@contextmanager
def cluster_executor(address: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask scheduler at this address; with no address, None."""
    if address is None:
        yield None
        return
    distributed = import_extra("distributed", "cluster", "--cluster")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check the address, such as tcp://host:8786."
        ) from error
    with client:
        try:
            executor = client.get_executor(pure=False)
            executor.threads = min(sum(client.nthreads().values()), MOST_THREADS)
            yield executor
        except Exception as error:
            if isinstance(error, CancelledError) or type(error).__module__.startswith("distributed"):
                raise InputError(
                    f"The cluster at {address} failed: {error!r}. Check it and run again."
                ) from error
            raise


def cluster_threads(executor: Executor | None) -> int | None:
    """How many jobs the cluster behind `cluster_executor` can run at once."""
    return getattr(executor, "threads", None) or None
