"""Prefect flows: order and schedule only."""
