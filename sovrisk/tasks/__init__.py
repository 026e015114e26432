"""Prefect tasks: read a table, call the model, write a table."""

from sovrisk import environment

environment.prepare()
