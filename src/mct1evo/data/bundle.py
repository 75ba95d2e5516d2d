"""Where the workflow, the default config and the paper's data are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]

# A wheel carries them inside the package; in a checkout they are at the root.
ROOT = _PACKAGE / "_bundle" if (_PACKAGE / "_bundle").is_dir() else _PACKAGE.parents[1]

# Both are relative to ROOT, or to a study folder.
CONFIG = Path("config/config.yaml")
WORKBOOK = Path("resources/measurements.xlsx")
