"""`sector_risk`: the banks and the companies, where the user has supplied them."""

from sovrisk.model.shocks.banks import calibrate_sectors
from sovrisk.results.study import Question
from sovrisk.results.tables.table import (
    MONEY,
    STATUS,
    TEXT,
    Column,
    NonNegative,
    Probability,
    Row,
    Table,
    View,
)


class SectorRow(Row, total=False):
    sector: str
    assets_usd: NonNegative
    asset_vol: NonNegative
    barrier_usd: NonNegative
    distance_to_distress: float
    default_probability: Probability
    expected_loss_usd: NonNegative
    guarantee_usd: float | None


def build(question: Question) -> list[SectorRow]:
    """Each sector today, before any shock."""
    position = question.study.position
    share = position.assumptions.guarantee_share
    return [
        SectorRow(
            sector=name,
            status="ok",
            assets_usd=float(sector.assets),
            asset_vol=float(sector.asset_vol),
            barrier_usd=float(sector.barrier),
            distance_to_distress=float(sector.distance_to_distress),
            default_probability=float(sector.default_probability),
            expected_loss_usd=float(sector.expected_loss),
            guarantee_usd=share * float(sector.expected_loss) if name == "bank" else None,
            assumed="guarantee_share" if name == "bank" else None,
        )
        for name, sector in calibrate_sectors(position).items()
    ]


_VIEW = View(
    "Banks and companies today",
    [
        Column("sector", "", TEXT),
        Column("assets_usd", "assets", MONEY),
        Column("asset_vol", "asset\nvol", ".1%"),
        Column("distance_to_distress", "distance", ".2f"),
        Column("expected_loss_usd", "expected\nloss", MONEY),
        Column("guarantee_usd", "guarantee", MONEY),
        STATUS,
    ],
)

TABLE = Table("sector_risk", "sectors", SectorRow, build, [_VIEW])
