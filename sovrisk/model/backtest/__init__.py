"""Score a risk signal against the spreads that were quoted, and the crises that followed."""
