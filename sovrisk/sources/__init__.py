"""Readers of files and public services. Each yields observations."""
