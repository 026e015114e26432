"""The whole of `sovrisk.toml`."""

from contextlib import suppress
from pathlib import Path
from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, ValidationInfo, field_validator, model_validator

from sovrisk.errors import SovriskError
from sovrisk.model.specs import Spec
from sovrisk.series import SERIES
from sovrisk.settings.adjustments import Adjustment
from sovrisk.settings.alerts import Alerts
from sovrisk.settings.alm import Alm
from sovrisk.settings.factors import FactorSettings
from sovrisk.settings.files import FileSpec
from sovrisk.settings.inputs import BalanceSheetRules, Redenomination, Timing
from sovrisk.settings.levels import DISTANCES, Levels, distances_of
from sovrisk.settings.market import Market
from sovrisk.settings.outlook import OutlookSettings
from sovrisk.settings.policies import CustomPolicy, all_policies
from sovrisk.settings.scenarios import CustomScenario, all_scenarios
from sovrisk.settings.section import Country, Section
from sovrisk.settings.services import Services
from sovrisk.settings.specs import FIRST_HEADLINE, CustomSpec, all_specs
from sovrisk.settings.stress import Stress


class Schedule(Section):
    """When `sovrisk serve` runs the weekly flow."""

    cron: str = "0 6 * * 1"
    timezone: str = "UTC"


class Runner(Section):
    """Where the per-country simulations run. Dask without an address starts a local cluster."""

    kind: Literal["threads", "dask"] = "threads"
    address: str | None = None


class Settings(Section):
    """The tables of `sovrisk.toml`. Every key is optional: see docs/reference/settings.md.

    Parameters
    ----------
    countries, files, services
        The codes of the countries to fetch, the files to load, and how to reach the services.
    labels : dict
        A name to show for each country code.
    headline : str
        The spec that ranks the countries and sets their alerts.
    report_folder : Path
        Where the report goes. By default, beside the warehouse.
    lock_wait_seconds : float
        How long a run waits for another to finish.
    series, balance_sheet, specs
        Each series' lag and age in days, the rules of the balance sheet, and specs of your own.
    redenominations
        The days on which a currency lost zeros.
    levels, alerts
        The alert thresholds, as distances to distress, and the channels.
    adjustments : dict
        The analyst's own step in a country's verdict: notches, a reason and an end date.
    market, alm
        The comparison with spreads, and the valuation of debt schedules.
    stress, factors, scenarios, policies
        The simulations, the risk factors, and scenarios and policies of your own.
    outlook
        Baselines of your own for the projection of debt, and the thresholds of its risk.
    schedule, runner
        When and where the weekly flow runs.

    Examples
    --------
    >>> sovrisk.Settings(countries=["BRA"], stress={"draws": 5000}).stress.draws
    5000
    """

    countries: tuple[Country, ...] = ()
    labels: dict[Country, str] = Field(default_factory=dict)
    headline: str = FIRST_HEADLINE  # Unless it is set, the warehouse decides: see `settings_for`.
    report_folder: Path | None = None
    lock_wait_seconds: NonNegativeFloat = 30.0

    files: tuple[FileSpec, ...] = ()
    services: Services = Field(default_factory=Services)
    series: dict[str, Timing] = Field(default_factory=dict)
    redenominations: tuple[Redenomination, ...] = ()
    balance_sheet: BalanceSheetRules = Field(default_factory=BalanceSheetRules)
    custom_specs: dict[str, CustomSpec] = Field(default_factory=dict, alias="specs")
    levels: Levels = Field(default_factory=Levels, validate_default=True)
    adjustments: dict[Country, Adjustment] = Field(default_factory=dict)
    alerts: Alerts = Field(default_factory=Alerts)
    market: Market = Field(default_factory=Market)
    alm: Alm = Field(default_factory=Alm)
    stress: Stress = Field(default_factory=Stress)
    factors: FactorSettings = Field(default_factory=FactorSettings)
    scenarios: dict[str, CustomScenario] = Field(default_factory=dict)
    policies: dict[str, CustomPolicy] = Field(default_factory=dict)
    outlook: OutlookSettings = Field(default_factory=OutlookSettings)
    schedule: Schedule = Field(default_factory=Schedule)
    runner: Runner = Field(default_factory=Runner)

    @property
    def specs(self) -> dict[str, Spec]:
        """The built-in specs and the user's, by name."""
        return all_specs(self.custom_specs, self.headline)

    @property
    def headline_spec(self) -> Spec:
        """The spec that `headline` names."""
        return self.specs[self.headline]

    @property
    def names_headline(self) -> bool:
        """Whether `headline` was set, and is not the default."""
        return "headline" in self.model_fields_set

    def with_headline(self, name: str) -> Self:
        """The same settings under another spec. Levels for distances of another kind give way.

        Parameters
        ----------
        name : str
            A built-in spec, or one of the user's.

        Returns
        -------
        Settings
            A copy.

        Examples
        --------
        >>> sovrisk.Settings().with_headline("textbook").headline
        'textbook'
        """
        defaults = all_specs(self.custom_specs, name)[name].levels
        if defaults == self.headline_spec.levels:
            return self.model_copy(update={"headline": name})
        pace = self.levels.model_dump(exclude_unset=True, exclude={*DISTANCES, "countries"})
        return self.model_copy(update={"headline": name, "levels": Levels(**pace).under(defaults)})

    def timing(self, series: str) -> tuple[int, int]:
        """The publication lag and the maximum age of a series, in days.

        Unless the settings fix that age, it grows for a source that publishes rarely or late.

        Parameters
        ----------
        series : str
            Its name, such as "gdp".

        Returns
        -------
        tuple of int
            The lag and the age.

        Examples
        --------
        >>> sovrisk.Settings(series={"gdp": {"lag_days": 60, "max_age_days": 400}}).timing("gdp")
        (60, 400)
        """
        default, own = SERIES[series], self.series.get(series, Timing())
        return (
            default.lag_days if own.lag_days is None else own.lag_days,
            default.max_age_days if own.max_age_days is None else own.max_age_days,
        )

    def report_folder_for(self, warehouse: Path) -> Path:
        """Where the report and the Data Docs go: by default, beside the warehouse.

        Parameters
        ----------
        warehouse : Path
            The DuckDB file.

        Returns
        -------
        Path
            The folder, which need not exist yet.

        Examples
        --------
        >>> from pathlib import Path
        >>> sovrisk.Settings().report_folder_for(Path("desk.duckdb")).name
        'desk-report'
        """
        return self.report_folder or warehouse.with_name(f"{warehouse.stem}-report")

    @field_validator("levels", mode="before")
    @classmethod
    def _unset_levels_follow_the_headline(cls, given: object, info: ValidationInfo) -> object:
        defaults = first = distances_of(Levels().thresholds())
        with suppress(KeyError, SovriskError):  # A wrong headline or spec has its own message.
            headline = info.data["headline"]
            defaults = distances_of(all_specs(info.data["custom_specs"], headline)[headline].levels)
        if defaults == first:
            return given
        if isinstance(given, Levels):
            given = given.model_dump(exclude_unset=True)
        return defaults | given if isinstance(given, dict) else given

    @field_validator("series")
    @classmethod
    def _known_series(cls, timings: dict[str, Timing]) -> dict[str, Timing]:
        unknown = timings.keys() - SERIES.keys()
        if unknown:
            raise ValueError(f"there is no series {min(unknown)!r}; use one of {', '.join(SERIES)}")
        return timings

    @model_validator(mode="after")
    def _parts_fit(self) -> Self:
        all_specs(self.custom_specs, self.headline)
        all_scenarios(self.scenarios)
        all_policies(self.policies)
        for name, own in self.series.items():
            lag, max_age = self.timing(name)
            if own.max_age_days is not None and lag > max_age:
                raise ValueError(
                    f"series.{name} would always be stale: raise max_age_days ({max_age}) "
                    f"above lag_days ({lag})"
                )
        return self
