-- Each computed week's balance sheet, beside an earlier week's if that was computed too.
with computed as (
    from balance_sheets
    semi join weekly_risk using (country, week)
)

select this_week.*, columns(earlier.*) as 'earlier_\0'
from computed as this_week
left join computed as earlier
    on earlier.country = this_week.country and earlier.week = this_week.week - 7 * $lookback_weeks
order by this_week.country, this_week.week
