import os
import signal
import time
import warnings
from pathlib import Path

from mct1evo.model.errors import StudyError
from mct1evo.writing import replacing

act = snakemake.params.act
if act == "warn":
    for number in range(100):
        warnings.warn(f"doubt {number} [bold]\x1b[31m", stacklevel=1)
elif act == "refuse":
    raise StudyError("day 3: no cells")
elif act == "crash":
    print(1 / 0)
elif act == "edit":
    os.utime(snakemake.input[0], (0, 0))
for name in snakemake.output:
    with replacing(name) as partial:
        partial.write_text(snakemake.params.text)
        if act == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if act == "wait":
            with replacing("waiting") as waiting:
                waiting.write_text(str(os.getpid()))
            for _ in range(6000):
                time.sleep(0 if Path("go").exists() else 0.05)
