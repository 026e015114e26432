"""Sovereign credit risk by contingent claims analysis."""
