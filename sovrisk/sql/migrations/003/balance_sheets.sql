-- Who is owed, how the country is governed, and how fast its GDP grows in money.
alter table balance_sheets add column fx_debt_private_usd double; -- The part of foreign-currency public debt that is owed to private creditors.
alter table balance_sheets add column governance double; -- Quality of governance, from -2.5 to 2.5.
alter table balance_sheets add column nominal_growth double; -- A year's growth of GDP in local currency.
