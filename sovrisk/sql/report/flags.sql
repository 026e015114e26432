-- Suspicious values of the last year.
select * from meta.flags where last_date > $week - 365 order by last_date desc, country, series
