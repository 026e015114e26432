-- Local debt is a tranche like the others, under the specs that can value it.
comment on column debt_layers.status is 'ok, not applicable if the layer is no claim on the assets of this spec, or why values are missing.';
comment on column debt_layers.expected_loss_usd is 'Present value of its losses, risk-neutral.';
comment on column debt_layers.note is 'What a reader must know about the row, such as that local debt is unknown.';
comment on column scenario_results.local_premium_bp is 'The risk-neutral spread that would pay for losing all local debt in distress. Feedback reads it.';
