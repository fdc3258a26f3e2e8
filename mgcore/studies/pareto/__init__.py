"""Every best compromise between objectives."""
