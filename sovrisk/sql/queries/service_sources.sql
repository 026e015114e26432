-- The name of every source of the values in use, and of the schedules that a service gave.
select source from observation_history
union
select source from projections
union
select name from meta.loads semi join debt_schedules using (load_id) where origin = 'service'
