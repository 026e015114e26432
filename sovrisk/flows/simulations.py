"""Run the per-country simulations on threads, or on Dask."""

import os
from typing import Any

from prefect import get_client
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.task_runners import TaskRunner, ThreadPoolTaskRunner
from prefect.utilities.annotations import quote

from sovrisk.errors import SovriskError
from sovrisk.progress import in_steps
from sovrisk.settings.root import Runner
from sovrisk.tasks.stage import Run
from sovrisk.tasks.stress import read_positions, simulate_country, store_simulations


def simulate_countries(run: Run) -> None:
    """Workers get arrays and return arrays. Only this process opens the warehouse."""
    jobs = read_positions(run)
    # Told of no server, each Dask worker would start a temporary one of its own.
    server = {PREFECT_API_URL: str(get_client(sync_client=True).api_url)}
    with temporary_settings(server), _task_runner(run.settings.runner) as runner:
        # `quote` spares Prefect a search of every value for futures.
        futures = {
            job.country: runner.submit(simulate_country, {"job": quote(job)}) for job in jobs
        }
        results = [futures[country].result() for country in in_steps(list(futures))]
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
