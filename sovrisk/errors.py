"""The one error that a user is meant to read."""


class SovriskError(ValueError):
    """A problem that the user can fix. The message names the cause and the remedy."""
