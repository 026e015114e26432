"""The link between the model and quoted spreads.

A panel here is an array of consecutive weeks by countries, with NaN where nothing is known.
"""
