-- One row a signal, the headline first, with its scores by measure.
with scores as (
    select signal, kind, measure, status, {score: score, score_low: score_low, score_high: score_high} as figures
    from backtest_scores
)

select
    signal, kind,
    {
        "within": any_value(figures) filter (measure = 'within'),
        across: any_value(figures) filter (measure = 'across'),
        pooled: any_value(figures) filter (measure = 'pooled'),
        auc: any_value(figures) filter (measure = 'auc')
    } as measures,
    list_filter(list(distinct status), lambda reason: reason <> 'ok') as reasons
from scores
group by signal, kind
order by list_position(['headline', 'spec', 'rival'], kind), signal
