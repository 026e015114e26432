select
    country, week,
    max(value) filter (series = 'cds_1y') as cds_1y_bp,
    max(value) filter (series = 'cds_3y') as cds_3y_bp,
    max(value) filter (series = 'cds_5y') as cds_5y_bp,
    max(value) filter (series = 'embi') as embi_bp
from weekly_inputs
where state = 'observed' and unit = 'bp'
group by all
