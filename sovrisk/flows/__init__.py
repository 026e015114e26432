"""Prefect flows: order and schedule only."""

from sovrisk import environment

environment.prepare()
