"""Start Snakemake in this process, with our display if a run is what is asked for."""

import gc
import io
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr

# Each asks for Snakemake's own output, or for less than ours.
OWN_OUTPUT = ("dryrun", "verbose", "quiet", "logger", "printshellcmds", "debug_dag", "lint")


def launch(words: Sequence[str]) -> int:
    gc.set_threshold(200_000)  # or the collector walks all that is imported, again and again
    from snakemake import cli
    from snakemake.exceptions import print_exception
    from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

    sys.argv = ["snakemake", *words]
    try:
        with redirect_stderr(io.StringIO()) as said:  # it names the profiles
            parser, options = cli.parse_args(list(words))
    except SystemExit:
        sys.stderr.write(said.getvalue())
        raise
    if not any(getattr(options, name) for name in OWN_OUTPUT):
        from mct1evo.study import terminal

        LoggerPluginRegistry().register_plugin("mct1evo", terminal)
        options.logger = ["mct1evo"]
    elif words.count("--verbose") == 1:
        options.verbose = False  # its debugging messages take a second --verbose
    try:
        return 0 if cli.args_to_api(options, parser) else 1
    except Exception as error:
        print_exception(error)
        return 1


if __name__ == "__main__":
    sys.exit(launch(sys.argv[1:]))
