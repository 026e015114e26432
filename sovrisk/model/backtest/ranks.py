"""Spearman's correlation and the AUC, for every draw of a bootstrap from one sort."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from sovrisk.model.backtest.history import Flags
from sovrisk.model.merton import Floats

Labels: TypeAlias = NDArray[np.intp]


def correlations(x: Floats, y: Floats, group: Labels, weights: Iterable[Floats]) -> Floats:
    """Groups by draws, and NaN where x or y never moves.

    `weights` come in batches of rows by draws: how often each row counts in each draw.
    """
    by_x, by_y, total = _Ranker(x, group), _Ranker(y, group), _summer(group)

    def batch(w: Floats) -> Floats:
        rank_x, rank_y = by_x.centred(w), by_y.centred(w)
        weighted_x = w * rank_x
        scale = np.sqrt((total @ (weighted_x * rank_x)) * (total @ (w * rank_y * rank_y)))
        with np.errstate(invalid="ignore"):
            return np.asarray(total @ (weighted_x * rank_y) / scale)

    return np.hstack([batch(w) for w in weights])


def auc(risk: Floats, event: Flags, weights: Iterable[Floats]) -> Floats:
    """In each draw, the chance that an event was given more risk than a non-event. Ties halve."""
    ranker = _Ranker(risk, np.zeros(len(risk), dtype=np.intp))

    def batch(w: Floats) -> Floats:
        excess = (w * ranker.centred(w))[event].sum(axis=0)
        with np.errstate(invalid="ignore"):
            return np.asarray(0.5 + excess / (w[event].sum(axis=0) * w[~event].sum(axis=0)))

    return np.hstack([batch(w) for w in weights])


class _Ranker:
    def __init__(self, values: Floats, group: Labels) -> None:
        keys = group * len(values) + np.unique(values, return_inverse=True)[1]
        _, first, self.tie = np.unique(keys, return_index=True, return_inverse=True)
        self.group = group[first]
        self.per_tie, self.per_group = _summer(self.tie), _summer(self.group)

    def centred(self, weights: Floats) -> Floats:
        """Each row's rank less its group's mean rank. Ties share the mean of their ranks."""
        ties = self.per_tie @ weights
        ranks = _middles(ties) - _middles(self.per_group @ ties).take(self.group, axis=0)
        return np.asarray(ranks.take(self.tie, axis=0))


def _middles(sizes: Floats) -> Floats:
    return np.cumsum(sizes, axis=0) - sizes / 2


def _summer(labels: Labels) -> csr_array:
    """The matrix that adds up the rows of each label."""
    return csr_array((np.ones(len(labels)), (labels, np.arange(len(labels)))))
