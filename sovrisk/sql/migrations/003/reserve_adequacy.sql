-- The usual rules lead, and the model's figure stands second.
alter table reserve_adequacy add column months_without_rollover double; -- Months that reserves would pay public foreign debt service, short-term external debt and any current deficit, if nobody lent anew. At most 60.
alter table reserve_adequacy add column model_reserves_usd double; -- The least at which the verdict would meet the benchmark, from debt_service_usd to full_cover_usd. With the setting target_distance, the least that hold it in the draws.
alter table reserve_adequacy add column model_status varchar; -- ok, in default, or out of reach if reserves that cover all foreign debt would not meet the target.
alter table reserve_adequacy add column note varchar; -- What a reader must know about the row, such as which series the rules lack.
comment on table reserve_adequacy is 'The reserves that the usual rules ask for, and those that meet a benchmark of default risk.';
comment on column reserve_adequacy.status is 'ok, or why values are missing.';
comment on column reserve_adequacy.adequate_reserves_usd is 'The most that any rule asks for. It is raised to model_reserves_usd if the settings state a target, or if debt service is the only rule known.';
comment on column reserve_adequacy.set_by is 'What sets the adequate reserves: IMF metric, short-term debt, imports, debt service, benchmark, target distance or full cover.';
comment on column reserve_adequacy.actual_default_probability is 'The verdict: that a default starts within a year. NULL in default.';
comment on column reserve_adequacy.full_cover_usd is 'All foreign debt and a year''s interest: the most that the model advises.';
comment on column reserve_adequacy.target_distance is 'The verdict''s distance at which the benchmark is met, or the setting of this name. NULL if no distance meets it.';
