"""The mathematics: arrays in, frozen results out, no I/O."""
