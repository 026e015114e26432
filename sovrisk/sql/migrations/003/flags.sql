-- Two more kinds of flag.
comment on column meta.flags.flag is 'held, spike, jump, unit, redenomination, conversion, inverted, zero, frozen, range, splice, shift or scale.';
