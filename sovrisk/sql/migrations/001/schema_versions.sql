-- The migrations that this warehouse has been through.
create table meta.schema_versions (
    version integer not null -- Number of the migration.
);
