-- One verdict for each computed week: the distance to distress, and three steps that add up to
-- verdict_distance. A step above zero is good news. In default there is no step, probability or rating.
create table verdicts (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- A Friday.
    basis varchar not null, -- The best of default_risk: combined, else profile. It is model if alerts are on the plain distance.
    in_default boolean not null, -- Whether a default is in progress; weekly_outcomes says since when, and on whose word.
    distance_to_distress double not null, -- Of the balance sheet under the headline spec.
    creditors_step double, -- What the debt to private creditors adds to that distance.
    opinions_step double, -- What the agencies and the market add. Zero if neither is loaded.
    adjustment_step double, -- What the analyst's adjustment adds.
    verdict_distance double, -- The distance at which a typical country has this probability. Rank and alert level follow it.
    sheet_probability double, -- Of a default within a year, from the balance sheet's distance alone.
    creditors_probability double, -- The same after creditors_step.
    opinions_probability double, -- The same after opinions_step too.
    probability double, -- The verdict: that a default on foreign private creditors starts within a year.
    probability_low double, -- Lower end of its 90% interval, which covers the error of the fitted curve.
    probability_high double, -- Upper end of that interval.
    probability_5y double, -- The same within five years.
    rating varchar, -- The equivalent rating, on S&P's scale. It also reads governance and size, and is no agency's opinion.
    private_debt_to_gdp double, -- Foreign public debt to private creditors, or its stand-in, over GDP.
    few_private_creditors boolean not null, -- Whether that is under 1%, so that a low probability is no sign of health.
    assumed_inputs varchar, -- Series that the steps or the rating lack, so that an assumed value stands in.
    adjustment_notches double, -- The analyst's adjustment in force. Negative is a downgrade.
    adjustment_reason varchar, -- The analyst's reason for it.
    adjustment_until date, -- Its end date.
    run_id integer not null -- Run that last changed this row.
);

-- Until its next run, a warehouse keeps the answers that it gave.
insert into verdicts by name
select
    country, week, basis, distance_to_distress, yearly.run_id,
    coalesce(outcome.in_default, false) as in_default,
    false as few_private_creditors,
    unnest(if(outcome.in_default, null, {
        creditors_step: 0.0, opinions_step: 0.0, adjustment_step: 0.0,
        verdict_distance: distance_to_distress,
        sheet_probability: yearly.probability,
        creditors_probability: yearly.probability,
        opinions_probability: yearly.probability,
        probability: yearly.probability,
        probability_low: yearly.probability_low,
        probability_high: yearly.probability_high,
        probability_5y: longer.probability,
        rating: yearly.rating
    }))
from (from default_risk where basis = 'model' and horizon_years = 1) as yearly
join (from default_risk where horizon_years = 5) as longer using (country, week, basis)
join (from risk_indicators where is_headline) using (country, week)
left join weekly_outcomes as outcome using (country, week)
order by country, week;
