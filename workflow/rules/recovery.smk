# After a killed run or lost records, the same command puts the results right.

import fcntl
import socket
from contextlib import suppress
from pathlib import Path

# Snakemake tells a changed param from its records. If they are lost, this file is new, and the
# rules that start from params alone take it as an input, so that no result can stay stale.
RECORDS = Path(".snakemake/records-since")


def claim_folder():
    """Drop Snakemake's lock if its run is dead. A live run holds a lock that dies with it."""
    state = Path(".snakemake")
    state.mkdir(exist_ok=True)
    if not RECORDS.exists():
        RECORDS.touch()
    (state / "running").touch()
    claim = (state / "running").open("r+")
    with suppress(OSError):  # a live run, or a disk without locks
        fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # On some shared disks, a lock held on another host cannot be seen.
        if claim.read() == socket.gethostname():
            for lock in state.glob("locks/*.lock"):
                lock.unlink()
        if not any(state.glob("locks/*.lock")):
            (state / "running").write_text(socket.gethostname())
    with suppress(OSError):
        fcntl.flock(claim, fcntl.LOCK_SH)
    return claim


if workflow.is_main_process:
    CLAIM = claim_folder()
