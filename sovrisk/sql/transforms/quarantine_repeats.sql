-- A file that grows each week brings its bad rows again. Keep the first sighting.
delete from meta.quarantine as later
where exists (
    from meta.quarantine as earlier
    where earlier.load_id < later.load_id
        and (earlier.country, earlier.series, earlier.date, earlier.value, earlier.unit, earlier.reason)
            is not distinct from (later.country, later.series, later.date, later.value, later.unit, later.reason)
)
