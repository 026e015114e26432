"""The outside reference for the regressions: linearmodels."""

import numpy as np
import pandas as pd
from linearmodels.panel import PanelOLS


def to_long(y, x):
    weeks, countries = np.indices(y.shape).reshape(2, -1)
    return pd.DataFrame({"country": countries, "week": weeks, "y": y.ravel(), "x": x.ravel()})


def panel_ols(rows, fixed_effects, bandwidth=None):
    """The statistics by the names of `spread_regressions`, and each country's constant."""
    data = rows[["country", "week", "y", "x"]].dropna().set_index(["country", "week"]).sort_index()
    model = PanelOLS(data["y"], data[["x"]].assign(const=1.0), entity_effects=fixed_effects)
    kraay = model.fit(cov_type="kernel", bandwidth=bandwidth)
    clustered = model.fit(cov_type="clustered", cluster_entity=True)
    statistics = {
        "country_weeks": kraay.nobs,
        "countries": kraay.entity_info["total"],
        "intercept": kraay.params["const"],
        "slope": kraay.params["x"],
        "slope_se_driscoll_kraay": kraay.std_errors["x"],
        "slope_se_clustered": clustered.std_errors["x"],
        "p_value": kraay.pvalues["x"],
        "r_squared_inclusive": kraay.rsquared_inclusive,
        "r_squared_overall": kraay.rsquared_overall,
        "r_squared_within": kraay.rsquared_within,
    }
    effects = kraay.estimated_effects.iloc[:, 0].groupby(level="country").mean()
    return statistics, effects + kraay.params["const"]
