"""Apply a suite to a data frame, and say which rows failed which expectation."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from pathlib import Path

import great_expectations as gx
import great_expectations.expectations as gxe
import pandas as pd
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.expectations.expectation import Expectation

from sovrisk.expectations.rules import Rule, first_reasons


@dataclass(frozen=True)
class Suite:
    """Row-level expectations. Each one's `description` says what is wrong with a row that fails."""

    name: str
    expectations: Sequence[Expectation]

    @classmethod
    def of_rules(cls, name: str, rules: Sequence[Rule]) -> "Suite":
        """The suite in which Great Expectations checks these rules."""
        expectations = [
            getattr(gxe, rule.expectation)(
                column=rule.column, description=rule.description, **rule.arguments
            )
            for rule in rules
        ]
        return cls(name, expectations)


@dataclass(frozen=True)
class Verdict:
    """`failures` has a boolean column for each description, and the frame's index."""

    suite: str
    subject: str
    failures: pd.DataFrame

    @property
    def reasons(self) -> "pd.Series[str]":
        """For each failing row, the first expectation that it fails."""
        return first_reasons(self.failures)

    @property
    def summary(self) -> pd.DataFrame:
        """Rows for `meta.validations`."""
        counts = self.failures.sum().rename_axis("expectation").reset_index(name="rows_failed")
        return counts.assign(
            suite=self.suite, subject=self.subject, rows_checked=len(self.failures)
        )


class Gate:
    """One run's validations, kept together so that they can be published as Data Docs."""

    def __init__(self, scratch: Path) -> None:
        self._site = scratch / "data_docs"
        config = DataContextConfig(store_backend_defaults=InMemoryStoreBackendDefaults(False))
        config.progress_bars = ProgressBarsConfig(globally=False)
        config.data_docs_sites = {
            "local": {
                "class_name": "SiteBuilder",
                "show_how_to_buttons": False,
                "store_backend": {
                    "class_name": "TupleFilesystemStoreBackend",
                    "base_directory": str(self._site.resolve()),
                },
                "site_index_builder": {"class_name": "DefaultSiteIndexBuilder"},
            }
        }
        self._context = gx.get_context(project_config=config, mode="ephemeral")
        self._numbers = count(1)

    def check(self, suite: Suite, frame: pd.DataFrame, subject: str) -> Verdict:
        """Validate a frame that has a unique index."""
        name = f"{next(self._numbers)} {subject}"
        source = self._context.data_sources.add_or_update_pandas("sovrisk")
        batch = source.add_dataframe_asset(name).add_batch_definition_whole_dataframe("all")
        stored = self._context.suites.add_or_update(
            gx.ExpectationSuite(suite.name, [e.copy() for e in suite.expectations])
        )
        definition = gx.ValidationDefinition(name=name, data=batch, suite=stored)
        # Great Expectations copies the whole frame for each expectation.
        columns = list(dict.fromkeys(e.dict()["column"] for e in suite.expectations))
        outcome = self._context.validation_definitions.add(definition).run(
            batch_parameters={"dataframe": _with_nanosecond_dates(frame[columns])},
            result_format={"result_format": "COMPLETE", "return_unexpected_index_query": False},
        )
        self._context.data_sources.delete(source.name)  # It would keep the frame in memory.
        failures = pd.DataFrame(False, frame.index, [e.description for e in suite.expectations])
        for result in outcome.results:
            description = result.expectation.description
            if "unexpected_index_list" not in result.result:
                raise RuntimeError(f"Could not check {description!r}: {result.exception_info}")
            failures.loc[result.result["unexpected_index_list"], description] = True
        return Verdict(suite.name, subject, failures)

    def write_data_docs(self, folder: Path) -> None:
        """Replace `folder` with Great Expectations' own pages on these validations."""
        self._context.build_data_docs()
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(self._site, folder)


def _with_nanosecond_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """Great Expectations compares dates of any other resolution one cell at a time."""
    dates = frame.select_dtypes("datetime").columns
    try:
        return frame.astype(dict.fromkeys(dates, "datetime64[ns]"))
    except pd.errors.OutOfBoundsDatetime:  # A mistyped year, which the slow way will report.
        return frame


@lru_cache(maxsize=1)
def gate_for(scratch: Path, run_key: object) -> Gate:
    """The gate of the run under way. Great Expectations allows a process one live context."""
    return Gate(scratch)
