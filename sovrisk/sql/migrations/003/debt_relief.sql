-- What each restructuring among the policies saves by year, and what its creditors lose.
create table debt_relief (
    country varchar not null, -- ISO 3166 alpha-3 code.
    week date not null, -- The Friday whose debt is restructured.
    policy varchar not null, -- Its name in the settings.
    creditors varchar not null, -- Those that the policy names.
    period integer not null, -- 1 for what is left of this year, and then each whole year.
    year integer not null, -- The calendar year.
    spec varchar not null, -- The headline spec. No value here depends on it.
    horizon_years integer not null, -- That spec's horizon.
    status varchar not null, -- ok. policy_rankings says why a restructuring has no rows.
    period_years double, -- The part of the year that is still to come.
    service_before_usd double, -- Principal and interest due to these creditors in the period.
    service_after_usd double, -- The same on the new terms.
    relief_usd double, -- Before less after. Negative once deferred payments fall due.
    claims_usd double, -- Face value of their claims. This and the next five are the same in every year.
    written_off_usd double, -- The face value that is cancelled.
    value_before_usd double, -- Present value of all the old payments, to the last, at the assumed exit_yield.
    value_after_usd double, -- The same of the new payments.
    creditor_loss_usd double, -- Before less after.
    creditor_loss double, -- The same as a share of the value before.
    assumed varchar, -- Assumed inputs and parameters on which the row rests.
    run_id integer not null -- Run that last changed this row.
);
