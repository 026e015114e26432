"""Scenarios, simulation and policies, all through one mechanism: `mechanism.revalue`."""
