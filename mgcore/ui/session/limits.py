"""What a host may set in the environment."""

import logging
import os

from mgcore.threads import CORES


def count_from(variable: str, usual: int) -> int:
    """At least 1. A slip in a host's settings is logged, and keeps nobody out."""
    try:
        return max(1, int(os.environ.get(variable, usual)))
    except ValueError:
        logging.getLogger("mgcore").warning(
            '%s must be a whole number. It is "%s", so %d is used.', variable, os.environ[variable], max(1, usual)
        )
        return max(1, usual)


VISITORS = count_from("MGCORE_VISITORS", 220)
HEAVY_STUDIES = count_from("MGCORE_HEAVY_STUDIES", CORES // 2)
