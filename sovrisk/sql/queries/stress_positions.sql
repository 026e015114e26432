-- Each country's newest usable balance sheet up to $until, with its banks and companies.
-- The status column is that of the spec, since each needs different inputs.
with unsolved as (
    select country, week from risk_indicators where is_headline and status = 'did not converge'
),

newest as (
    select country, max(week) as week
    from balance_sheets
    anti join unsolved using (country, week)
    where week <= $until
        and ($country is null or country = $country)
        and {status} = 'ok'
    group by country
),

optional as (
    select country, week, map(list(series), list(value)) as inputs
    from weekly_inputs
    semi join newest using (country, week)
    where state = 'observed' and regexp_matches(series, '^(bank|corporate|contingent)_')
    group by country, week
)

select
    balance_sheets.*,
    inputs['contingent_liabilities'] / fx_rate as contingent_liabilities_usd,
    inputs['bank_equity'] / fx_rate as bank_equity_usd,
    inputs['bank_equity_vol'] as bank_equity_vol,
    inputs['bank_liabilities'] / fx_rate as bank_liabilities_usd,
    inputs['corporate_equity'] / fx_rate as corporate_equity_usd,
    inputs['corporate_equity_vol'] as corporate_equity_vol,
    inputs['corporate_liabilities'] / fx_rate as corporate_liabilities_usd
from newest
inner join balance_sheets using (country, week)
left join optional using (country, week)
order by country
