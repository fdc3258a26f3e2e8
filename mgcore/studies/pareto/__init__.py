"""Every best compromise between aims."""
