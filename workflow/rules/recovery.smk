# After a killed run, the same command carries on, with no need for --unlock.

import fcntl
import socket
from contextlib import suppress
from pathlib import Path


def claim_folder():
    """Drop Snakemake's lock if its run is dead. A live run holds a lock that dies with it."""
    state = Path(".snakemake")
    state.mkdir(exist_ok=True)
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
