-- The ratios that a credit committee asks for, one row per country, week and ratio that its data give.
-- No probability or level reads them. A balance sheet whose parts do not fit together has none.
create or replace view debt_ratios as
with usual (position, ratio, label, unit, threshold, worse_when, threshold_source) as (
    values
        (1, 'debt_to_gdp', 'Public debt over GDP', 'fraction', 0.7, 'above', 'IMF, market-access countries (2013)'),
        (2, 'interest_to_revenue', 'Interest over revenue', 'fraction', 0.15, 'above', 'rule of thumb'),
        (3, 'fx_service_to_exports', 'Foreign debt service over exports', 'fraction', 0.15, 'above', 'IMF and World Bank, low-income countries of medium capacity (2018)'),
        (4, 'fx_service_to_reserves', 'Foreign debt service over reserves', 'fraction', 1.0, 'above', 'rule of thumb'),
        (5, 'import_cover_months', 'Import cover', 'months', 3.0, 'below', 'rule of thumb'),
        (6, 'current_account_to_gdp', 'Current account over GDP', 'fraction', -0.05, 'below', 'rule of thumb'),
        (7, 'foreign_currency_share', 'Share of debt in foreign currency', 'fraction', 0.6, 'above', 'IMF, market-access countries (2013)'),
        (8, 'private_creditor_share', 'Share of foreign debt owed to private creditors', 'fraction', 0.5, 'above', 'rule of thumb')
),

sheets as (
    select
        *,
        fx_debt_short_usd + fx_interest_usd as service,
        fx_debt_usd + coalesce(fx_linked_debt_usd, 0) as foreign_debt,
        -- As the specs read it: the published ratio is the wider measure, and the sheet's own the fresher.
        case when coalesce(gross_debt, lc_debt_usd / gdp_usd) is not null
            then greatest(gross_debt, (coalesce(lc_debt_usd, 0) + foreign_debt) / gdp_usd)
        end as debt_to_gdp
    from balance_sheets
    -- A stale week is not judged, and may be as impossible as the weeks before it.
    where direct_status is distinct from 'inconsistent input' and coalesce(fx_debt_usd / gdp_usd, 0) < 10
),

measured as (
    select
        country, week, ratio, label, unit, threshold, worse_when, threshold_source, position,
        case ratio
            when 'debt_to_gdp' then debt_to_gdp
            when 'interest_to_revenue' then interest / revenue
            when 'fx_service_to_exports' then service / exports_usd
            when 'fx_service_to_reserves' then case when reserves_usd > 0 then service / reserves_usd end
            when 'import_cover_months' then 12 * reserves_usd / imports_usd
            when 'current_account_to_gdp' then current_account
            when 'foreign_currency_share' then foreign_debt / gdp_usd / debt_to_gdp
            -- Counted by the creditor's residence, this part can exceed foreign-currency debt.
            when 'private_creditor_share' then fx_debt_private_usd / case
                when fx_debt_usd < fx_debt_private_usd then fx_debt_private_usd else fx_debt_usd
            end
        end as value,
        starts_with(ratio, 'fx_service') and (fx_debt_short_assumed or fx_interest_assumed) as assumed
    from sheets
    cross join usual
)

select
    country,
    week,
    ratio
        as ratio, -- Its name, such as debt_to_gdp or import_cover_months.
    label
        as label, -- The same in words.
    value
        as value, -- The ratio, from what was known that Friday.
    unit
        as unit, -- fraction or months.
    threshold::double
        as threshold, -- The usual threshold of concern.
    worse_when
        as worse_when, -- above or below: the side of the threshold that is of concern.
    case worse_when when 'above' then value > threshold else value < threshold end
        as breached, -- Whether the value is on that side.
    case when count(*) over countries > 1 then percent_rank() over (countries order by value) end
        as percentile, -- Share of the other loaded countries whose value was lower that week, from 0 to 1.
    assumed
        as assumed, -- Whether debt service rests on an assumed maturity or interest rate.
    threshold_source
        as threshold_source, -- Whose threshold it is.
    position
        as position -- The order in which the ratios are shown.
from measured
where isfinite(value)
window countries as (partition by week, position);
