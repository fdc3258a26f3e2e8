"""Show the names that a project starts with in the language in use."""

from mgcore.language import ENGLISH, current, say, worded
from mgcore.project.names import starting_names


def shown_name(name: str) -> str:
    """The name of a project, a fuel or a row. What a user typed stays as it is."""
    return say(name) if current() != ENGLISH and name in starting_names() else worded(name)


def stored_name(shown: str) -> str:
    """The inverse of `shown_name`."""
    return shown if current() == ENGLISH else next((name for name in starting_names() if say(name) == shown), shown)
