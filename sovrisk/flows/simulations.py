"""Run the per-country simulations on threads, or on Dask."""

import math
import os
from typing import Any

from prefect import get_client
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner
from prefect.utilities.annotations import quote

from sovrisk.errors import SovriskError
from sovrisk.progress import in_steps
from sovrisk.results.answers import WeeklyResults
from sovrisk.results.study import Study
from sovrisk.settings.root import Runner
from sovrisk.tasks.stage import Run, stage
from sovrisk.tasks.stress import read_positions, simulate_country, store_simulations

#: Recording a task costs Prefect about as much as a country's simulations, so many share one.
_MOST_TASKS = 16


@stage
def simulate_batch(jobs: list[Study]) -> list[WeeklyResults]:
    """Pure and picklable, so that it can run on any worker."""
    return [simulate_country.fn(job) for job in jobs]


def simulate_countries(run: Run) -> None:
    """Workers get arrays and return arrays. Only this process opens the warehouse."""
    jobs = read_positions(run)
    size = math.ceil(len(jobs) / _MOST_TASKS) or 1
    # Told of no server, each Dask worker would start a temporary one of its own.
    server = {PREFECT_API_URL: str(get_client(sync_client=True).api_url)}
    with temporary_settings(server), _task_runner(run.settings.runner) as runner:
        futures = [
            runner.submit(simulate_batch, {"jobs": jobs[start : start + size]})
            for start in range(0, len(jobs), size)
        ]
        finished = (result for future in futures for result in future.result())
        results = [next(finished) for _ in in_steps([job.country for job in jobs])]
    # `quote` spares Prefect a search of every value for futures. It does not survive Dask.
    store_simulations(run, quote(results))


def _task_runner(choice: Runner) -> TaskRunner[Any]:
    if choice.kind == "threads":
        return ThreadPoolTaskRunner(max_workers=min(os.cpu_count() or 1, 4))
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise SovriskError(
            'runner.kind = "dask" needs the dask extra. Install it with `pip install ".[dask]"`.'
        ) from None
    if choice.address:
        return DaskTaskRunner(address=choice.address)
    return DaskTaskRunner(cluster_kwargs={"threads_per_worker": 1, "dashboard_address": None})
