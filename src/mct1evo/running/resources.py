"""What a job asks of a cluster."""

import math
from collections.abc import Callable
from typing import Any

MEGABYTES = 800  # no job of the default study was measured above 400


def request(
    seconds: Callable[..., float], *arguments: Any, reserve: float = 1
) -> dict[str, Callable[..., int]]:
    """Five minutes to start and compile, three times the expected work, and more on a retry.

    `seconds` gets `arguments`, and then the values of the job's wildcards. A job that may
    have to do `reserve` times its usual work asks for the time for that.
    """

    def runtime(wildcards: Any, attempt: int) -> int:
        return attempt * math.ceil(5 + max(3, reserve) * seconds(*arguments, *wildcards) / 60)

    return {
        "runtime": runtime,
        "mem_mb": lambda wildcards, attempt: attempt * MEGABYTES,
        "seconds": lambda wildcards: math.ceil(seconds(*arguments, *wildcards)) or 1,  # for the bar
    }
