-- Money in the currency that it is owed or held in, at the rate of the day it describes. Local
-- debt reported in dollars is thus revalued when the currency moves, and dollar debt is not.
with rates as (
    select country, known_from, arg_max(value, date) as rate, max(date) as date
    from known
    where series = 'fx_rate'
    group by all
),

mismatched as (
    select known.*, rules.currency
    from known
    join series_rules as rules using (series)
    where known.unit <> rules.currency
)

select known.* from known anti join mismatched using (country, series, date, known_from)
union all by name
select m.* exclude (currency) replace (
    m.currency as unit,
    case
        when m.date - rates.date > 45 then null
        when m.currency = 'lcu' then m.value * rates.rate
        else m.value / rates.rate
    end as value
)
from mismatched as m
asof left join rates on m.country = rates.country and m.date >= rates.known_from
