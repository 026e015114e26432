with inputs as (
    select
        country, week,
        {usable_values} as usable,
        max(if(series = 'fx_rate', age_days, null)) as fx_rate_age_days,
        max(if(series = 'base_money', age_days, null)) as base_money_age_days,
        max(if(series = 'lc_debt', age_days, null)) as lc_debt_age_days,
        max(if(series = 'fx_debt', age_days, null)) as fx_debt_age_days,
        max(if(series = 'fx_debt_short', age_days, null)) as fx_debt_short_age_days,
        max(if(series = 'fx_interest', age_days, null)) as fx_interest_age_days,
        max(if(series = 'reserves', age_days, null)) as reserves_age_days,
        max(if(series = 'risk_free_1y', age_days, null)) as risk_free_age_days,
        max(if(series = 'local_rate', age_days, null)) as local_rate_age_days
    from (select *, if(state in ('observed', 'projected', 'scheduled'), value, null) as usable_value from weekly_inputs)
    group by country, week
),

needed_inputs as (
    select
        country, week,
        list(series) filter (state in ('observed', 'projected')) as observed,
        list(series) filter (state = 'stale') as stale,
        bool_or(state = 'break') as is_broken,
        max(age_days) filter (series in $implied_needs) as data_age_days,
        max(age_days) filter (series in $direct_needs and state in ('observed', 'projected')) as direct_data_age_days
    from weekly_inputs
    where series in $implied_needs or series in $direct_needs
    group by country, week
),

gathered as (
    select
        *,
        {declared_columns}
    from weeks
    left join inputs using (country, week)
    left join needed_inputs using (country, week)
    left join fx_volatility using (country, week)
    left join quantity_volatility using (country, week)
),

barrier as (
    select
        *,
        coalesce(usable['fx_debt_short'], $short_term_share * fx_debt_usd) as fx_debt_short_usd,
        coalesce(usable['fx_interest'], $fx_interest_rate * fx_debt_usd) as fx_interest_usd,
        coalesce(usable['fx_linked_debt'], 0) as fx_linked_debt_usd,
        case $barrier
            when 'half_long_term' then 0.5::double
            else exp(-coalesce(risk_free_5y, risk_free_1y) * $long_term_years)
        end as long_term_weight,
        fx_debt_short_usd + fx_interest_usd
            + long_term_weight * (fx_debt_usd - fx_debt_short_usd + fx_linked_debt_usd) as barrier_usd
    from gathered
),

junior_claim as (
    -- Forward valuation is eq. 6 of Gray, Merton and Bodie (2007), over one year.
    select
        *,
        if(local_rate < 500, exp(local_rate), null) as local_growth, -- Beyond, it overflows.
        coalesce(usable['fx_forward_1y'], fx_rate * local_growth / exp(risk_free_1y)) as fx_forward_1y,
        if($valuation = 'spot', 1 / fx_rate, exp(-risk_free_1y) / fx_forward_1y) as usd_per_lcu,
        usable['base_money'] * if($valuation = 'spot', 1, local_growth) * usd_per_lcu as base_money_usd,
        (usable['lc_debt'] - fx_linked_debt_usd * fx_rate) * usd_per_lcu as lc_debt_usd,
        base_money_usd + lc_debt_usd as lcl_usd
    from barrier
),

volatility as (
    -- The claim is a quantity over an exchange rate, so their covariance subtracts.
    select
        *,
        coalesce(fx_implied_vol, fx_vol) as rate_vol,
        $quantity_vol and quantity_vol is not null as with_quantities,
        if(with_quantities, quantity_vol, 0) as other_vol,
        sqrt(abs(
            rate_vol ^ 2 + other_vol ^ 2 - 2 * coalesce(quantity_fx_correlation, 0) * rate_vol * other_vol
        )) as measured_vol,
        if(measured_vol < $min_vol, $min_vol, measured_vol) as lcl_vol,
        case
            when measured_vol < $min_vol then 'floor'
            when measured_vol is not null
                then if(fx_implied_vol is null, 'history', 'implied') || if(with_quantities, ' and quantities', '')
        end as lcl_vol_method
    from junior_claim
),

proportions as (
    -- The largest foreign debts on record are about eight times GDP. Tiny debts or tiny reserves
    -- are common, but no country has both: then GDP is too large.
    select
        *,
        fx_debt_usd / gdp_usd > 10 as has_vast_debt,
        reserves_usd / gdp_usd > 10 as has_vast_reserves,
        fx_debt_usd > 0 and fx_debt_usd / gdp_usd < if(reserves_usd is null, 0.0005, 0.03)
            and coalesce(reserves_usd / gdp_usd < 0.005, true) as has_vast_gdp,
        'gdp and fx_rate are likely in different currencies or units. Load gdp in dollars, or declare the '
            || 'change of currency under redenominations' as mend_gdp,
        'Check its unit, and that gdp is recent and in the currency of fx_rate' as mend_unit,
        case
            when has_vast_debt and has_vast_reserves then 'fx_debt and reserves are over 10 times GDP: ' || mend_gdp
            when has_vast_gdp then 'fx_debt and reserves are next to nothing beside GDP: ' || mend_gdp
            when has_vast_debt then 'fx_debt is over 10 times GDP. ' || mend_unit
            when has_vast_reserves then 'the sum of reserves is over 10 times GDP. ' || mend_unit
            when lc_debt_usd / gdp_usd > 25 then 'lc_debt is over 25 times GDP. ' || mend_unit
        end as disproportion
    from volatility
),

diagnosed as (
    select
        *,
        [s for s in $implied_needs if not list_contains(coalesce(observed, []), s)] as lacking,
        [s for s in lacking if not list_contains(coalesce(stale, []), s)] as missing,
        [s for s in $direct_needs if not list_contains(coalesce(observed, []), s)] as direct_lacking,
        [s for s in direct_lacking if not list_contains(coalesce(stale, []), s)] as direct_missing,
        case
            when disproportion is not null then ['inconsistent input', disproportion]
            when fx_debt_short_usd > fx_debt_usd then ['inconsistent input', 'fx_debt_short exceeds fx_debt']
            when lc_debt_usd < 0 then ['inconsistent input', 'fx_linked_debt exceeds lc_debt']
            when barrier_usd = 0 then ['no foreign-currency debt', null]
            else ['ok', null]
        end as soundness,
        case
            when is_broken then ['inconsistent input', 'fx_rate has an undeclared break']
            when len(missing) > 0 then ['missing input', array_to_string(missing, ', ')]
            when len(lacking) > 0 then ['stale input', array_to_string(lacking, ', ')]
            when lcl_vol is null then ['missing input', 'too few fx_rate quotes for a volatility']
            when soundness[1] = 'ok' and base_money_usd / gdp_usd > 10
                then ['inconsistent input', 'base_money is over 10 times GDP. ' || mend_unit]
            else soundness
        end as verdict,
        case
            -- A week that has a junior claim keeps its headline, on stand-ins for reserves and GDP.
            when verdict[1] = 'ok' or is_broken then verdict
            when len(direct_missing) > 0 then ['missing input', array_to_string(direct_missing, ', ')]
            when len(direct_lacking) > 0 then ['stale input', array_to_string(direct_lacking, ', ')]
            else soundness
        end as direct_verdict
    from proportions
)

-- The table keeps those of these columns that it has.
select
    *,
    verdict[1] as status,
    verdict[2] as status_detail,
    direct_verdict[1] as direct_status,
    direct_verdict[2] as direct_status_detail,
    local_rate is not null
        and local_rate_age_days > (select max_age_days from series_rules where series = 'local_rate')
        as local_rate_is_old,
    usable['fx_debt_short'] is null as fx_debt_short_assumed,
    usable['fx_interest'] is null as fx_interest_assumed,
    usable['fx_linked_debt'] is null as fx_linked_debt_assumed,
    usable['fx_forward_1y'] is null as fx_forward_assumed
from diagnosed
