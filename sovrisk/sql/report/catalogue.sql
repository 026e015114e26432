-- Every table and view, with its comment and those of its columns.
with relations as (
    select database_name, schema_name, table_name, comment from duckdb_tables()
    union all
    select database_name, schema_name, view_name, comment from duckdb_views() where not internal
)

select
    schema_name,
    table_name,
    concat_ws('.', nullif(schema_name, 'main'), table_name) as name,
    coalesce(relations.comment, '') as comment,
    list(column_name order by column_index) as columns,
    list(coalesce(described.comment, '') order by column_index) as comments
from relations
join duckdb_columns() as described using (database_name, schema_name, table_name)
where database_name = current_database()
group by all
order by schema_name, table_name
