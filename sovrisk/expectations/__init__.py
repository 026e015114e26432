"""Great Expectations suites, and the gate that applies them."""

from sovrisk import environment

environment.prepare()
