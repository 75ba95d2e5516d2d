"""Numbers with a power of ten, as an axis or a printed table has them."""

import math


def scientific(value: float, digits: int = 4) -> str:
    """Return a number as a printed table has it, such as 4.523×10⁻⁸. NaN is left empty."""
    if math.isnan(value):
        return ""
    short = float(f"{value:.{digits}g}")
    if short == 0 or 1e-3 <= abs(short) < 1e6 or math.isinf(short):
        return f"{short:,.12g}".replace("-", "−")
    mantissa, exponent = f"{short:.{digits}e}".split("e")
    return f"{float(mantissa):.{digits}g}×".replace("-", "−") + power_of_ten(int(exponent))


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
