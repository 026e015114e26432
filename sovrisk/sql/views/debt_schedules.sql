-- Payments due, in base units. A later edition or load replaces a liability's whole schedule for
-- the same as_of, and a file outranks a service. schedule_history says what was known when.
create or replace view debt_schedules as
select * exclude (known_from, known_until, superseded) from schedule_history where superseded = 0;
