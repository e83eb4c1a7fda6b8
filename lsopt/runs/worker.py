"""The process that reads the data and searches. It reports all that it finds as it goes."""

import ctypes
import os
import pickle
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable

from lsopt.errors import InputError
from lsopt.files.instances import read
from lsopt.files.plans.start import pose
from lsopt.plant.instance import Instance
from lsopt.plant.result import Update
from lsopt.records.environment import versions
from lsopt.records.inputs import copy_inputs, source_digests
from lsopt.records.job import Job
from lsopt.records.run import Ready
from lsopt.report.effort import seconds_to_write
from lsopt.runs.messages import Done, Order
from lsopt.runs.preload import preload_pyomo
from lsopt.runs.pricing import prices_after, seconds_kept_for_prices
from lsopt.search.budget import Budget
from lsopt.search.restrictions import blame
from lsopt.search.run import run_search
from lsopt.solvers import PACKAGES, solver_class

_PR_SET_PDEATHSIG = 1
_FREE_WRITING_SECONDS = 0.3  # this much fits in the time that a run may take past tlim
_MOST_WRITING_SHARE = 0.25


def main() -> None:
    for name in ("SIGINT", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_IGN)
    orders, channel = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows, loading a library can hang for as long as a thread is reading standard input.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # what a model or a solver prints must not get into the channel
    sys.stdout = sys.stderr

    def send(message: object) -> None:
        try:
            pickle.dump(message, channel, pickle.HIGHEST_PROTOCOL)
            channel.flush()
        except OSError:
            os._exit(1)

    preload_pyomo()  # while the supervisor is still reading the config
    try:
        order = pickle.load(orders)
    except (EOFError, pickle.UnpicklingError):
        return
    watcher = _die_with_supervisor(orders.fileno())
    send(_outcome(order, send))
    watcher.join()  # stay, so that the supervisor can read the peak memory


def _die_with_supervisor(pipe: int) -> threading.Thread:
    if sys.platform == "linux":  # works even while a solver holds the interpreter's lock
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def wait_for_the_pipe_to_close() -> None:
        os.read(pipe, 1)
        os._exit(1)

    watcher = threading.Thread(target=wait_for_the_pipe_to_close, daemon=True)
    watcher.start()
    return watcher


def _outcome(order: Order, send: Callable[[object], None]) -> Done:
    try:
        _search(order, send)
    except InputError as error:
        return Done(str(error), bad_input=True)
    except MemoryError:
        return Done("the search ran out of memory")
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        return Done(f"the search failed with {type(error).__name__}: {error}")
    return Done()


def _search(order: Order, send: Callable[[object], None]) -> None:
    job, settings = order.job, order.job.settings
    os.chdir(job.home)
    os.environ.update(job.environment)
    solver_class(settings.solver)
    sources = source_digests(job)
    instance = read(order.source, **job.reading)
    posed, start = pose(instance, settings, job.start)
    try:
        files = copy_inputs(job, instance, start, order.copies_to) if order.copies_to else {}
    except OSError as error:
        raise InputError(f"cannot copy the inputs to {job.folder}: {error.strerror}") from None
    seconds = settings.tlim - _seconds_kept_for_writing(job, instance)
    inputs = {"files": files, "digests": sources} | (
        {"reading": job.reading} if job.reading else {}
    )
    send(Ready(posed, instance.checksum(), seconds, inputs, versions(PACKAGES[settings.solver])))
    shows_prices = order.replay is None and (job.html or job.xlsx)
    kept = seconds_kept_for_prices(posed, settings) if shows_prices else 0.0
    if settings.clock == "cpu":
        spent = order.cpu_spent + time.process_time()
    else:
        spent = time.monotonic() - order.started
    budget = Budget(seconds - kept, settings.clock, spent, order.replay)
    result = run_search(posed, settings, budget, start, send)
    if reasons := blame(posed, settings, result):
        send(Update(result.work, reasons=reasons))
    if shows_prices and result.plan is not None:
        left = seconds - budget.elapsed
        send(Update(result.work, capacity_prices=prices_after(posed, settings, result.plan, left)))


def _seconds_kept_for_writing(job: Job, instance: Instance) -> float:
    needed = seconds_to_write(instance, job.xlsx, job.html) - _FREE_WRITING_SECONDS
    return min(max(needed, 0.0), _MOST_WRITING_SHARE * job.settings.tlim)
