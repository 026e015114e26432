-- A third basis.
comment on column default_risk.basis is 'model (the headline distance alone), profile (with other public statistics), or combined (with any ratings and spreads too). None knows of a default in progress or of an adjustment: verdicts does.';
