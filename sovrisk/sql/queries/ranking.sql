-- Every country, the worst first, with its label, its spreads and the steps to its verdict.
-- In braces go latest_risk, or the query that stands for it in an earlier week, and the last day.
with quoted as (
    select
        *,
        case when cds_5y_bp > 0 then 'cds_5y' when embi_bp > 0 then 'embi' end as market_series,
        case market_series when 'cds_5y' then cds_5y_bp when 'embi' then embi_bp end as market_spread_bp
    from {ranking}
),

-- Fresh data would not mend a sheet that was impossible before it went stale.
impossible as (
    select country, max(week) as week, arg_max(status_detail, week) as detail
    from risk_indicators
    where is_headline and status = 'inconsistent input' and week <= '{day}'
    group by country
)

select
    risk.* exclude (market_series, market_spread_bp),
    countries.label,
    risk.market_series,
    risk.market_spread_bp,
    -- The fit knows nothing of a default, so it has no fair price for defaulted debt.
    if(risk.in_default, null, fair.fair_spread_bp) as fair_spread_bp,
    verdict.creditors_step, verdict.opinions_step, verdict.adjustment_step,
    verdict.sheet_probability, verdict.creditors_probability, verdict.opinions_probability,
    verdict.private_debt_to_gdp,
    impossible.detail as earlier_fault
from quoted as risk
join countries using (country)
left join fair_spreads as fair
    on (fair.country, fair.week, fair.series) = (risk.country, risk.week, risk.market_series)
left join verdicts as verdict
    on (verdict.country, verdict.week) = (risk.country, risk.week) and risk.in_default is not true
left join impossible
    on impossible.country = risk.country and risk.status <> 'inconsistent input'
        and coalesce(impossible.week > risk.week, true)
order by risk.rank nulls last, risk.country
