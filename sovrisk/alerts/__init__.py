"""Alerts: why a level changed, and the words for machines and for people."""
