"""Even yearly payments."""

import math


def annuity_factor(rate: float, years: int) -> float:
    """The present value of 1 paid at the end of each year."""
    return -math.expm1(-years * math.log1p(rate)) / rate if abs(rate) > 1e-14 else float(years)


def capital_recovery_factor(rate: float, years: int) -> float:
    """The even yearly payment that is worth 1 today (CRF)."""
    return 1 / annuity_factor(rate, years)
