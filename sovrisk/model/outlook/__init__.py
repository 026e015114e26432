"""One cash-flow projection of public debt: its baseline, its fan and its verdict."""
