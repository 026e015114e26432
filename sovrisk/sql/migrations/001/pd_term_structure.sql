-- Default probabilities by payment date from the compound option model, for each country with a
-- debt schedule. One row per country, week and payment date; earlier runs' weeks are kept.
-- A schedule that could not be used has one row, with the reason in status and no figures.
create table pd_term_structure (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday on which the schedule is valued.
    due date, -- The payment date.
    horizon_years double, -- Time from the week to the payment date.
    status varchar not null, -- ok, unusable schedule or did not converge.
    status_detail varchar, -- The cause of a status other than ok, and its remedy.
    payment_usd double, -- Principal and interest due on this date.
    assumed boolean, -- True where the payment includes debt beyond the schedule's end, whose timing is assumed.
    default_probability double, -- Risk-neutral probability of default on or before this date.
    forward_default_probability double, -- Risk-neutral probability of default on this date, given none before.
    actual_default_probability double, -- Real-world probability of default by this date, at the configured market price of risk.
    default_boundary_usd double, -- The government defaults on this date if its assets are below this.
    spread_bp double, -- Risk premium of this payment, with recovery shared pro rata.
    assets_usd double, -- Assets implied by the junior claim on the full schedule; not those of weekly_risk.
    asset_vol double, -- Their volatility.
    schedule_as_of date not null, -- The date of the schedule that was used.
    beyond_schedule varchar, -- In words, how debt beyond the schedule's end was treated.
    beyond_schedule_usd double, -- Foreign-currency debt that the schedule's remaining principal leaves unpaid.
    run_id integer not null -- Run that last changed this row.
);
