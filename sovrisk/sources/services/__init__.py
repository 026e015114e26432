"""Public data services: a catalogue of sources, one module a service, and the choice among them."""
