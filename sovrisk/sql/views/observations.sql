-- The current value of every observation, in base units. observation_history has earlier vintages.
create or replace view observations as
select * exclude (superseded) from observation_history where superseded = 0;
