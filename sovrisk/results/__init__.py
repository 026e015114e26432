"""Questions about a country, and the tables that answer them."""
