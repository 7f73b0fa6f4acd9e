"""The error that stops a command."""


class UnusableError(Exception):
    """A whole table, the database or the call is unusable, so nothing is published.

    The message is for the user: it names the place and says how to mend it.
    """
