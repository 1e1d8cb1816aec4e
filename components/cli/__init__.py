"""The dsvm command."""

import argparse
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import metadata
from typing import NoReturn

from dsvm_core.base.errors import InputError
from dsvm_core.data.mapping import TooManyFeatures

from .learning import predict, run, train
from .network import add_network_options
from .racing import race
from .serving import serve, work

FORMATS = "CSV, TSV, aligned text, xlsx, xls, ods, fods, JSON records, LIBSVM or ARFF, also zipped or gzipped"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:]} (see {self.prog} --help).")


def _version() -> str:
    try:
        return metadata.version("dsvm-playground")
    except metadata.PackageNotFoundError:
        return "(not installed, so its version is unknown)"


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="dsvm", description="A network of agents learns one SVM without sending their points.")
    parser.add_argument("--version", action="version", version=f"dsvm {_version()}")
    commands = parser.add_subparsers(dest="command", required=True)
    serving = commands.add_parser("serve", help="serve the dashboard")
    serving.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1, this machine only")
    serving.add_argument("--port", type=int, default=os.environ.get("PORT") or "8050", help="default: $PORT, or 8050")
    commands.add_parser("worker", help="solve for dashboards on other machines; needs DSVM_REDIS_URL")
    running = commands.add_parser("run", help="run a scenario, and print how it ended")
    running.add_argument(
        "scenario",
        nargs="?",
        metavar="SCENARIO.json",
        help="default: the paper's example, or suggested settings for --data",
    )
    running.add_argument("--data", metavar="FILE", help=FORMATS)
    training = commands.add_parser("train", help="learn from a table as the page does, and report on rows held back")
    training.add_argument("data", metavar="FILE", nargs="+", help=f"{FORMATS}. Several files get an agent each.")
    training.add_argument("--owner", metavar="COLUMN", help="it names each row's site, and each site gets an agent")
    training.add_argument("--output", metavar="MODEL.json", help="where to save the classifier")
    training.add_argument("--ignore", action="append", metavar="COLUMN", help="leave it out; may be repeated")
    training.add_argument("--include", action="append", metavar="COLUMN", help="use one that the reader leaves out")
    training.add_argument("--header-row", type=int, metavar="N", help="the row that names the columns, or 0 for none")
    training.add_argument("--overrule", action="append", metavar="KEY", help="undo a guess; the notes give the keys")
    training.add_argument("--accept", action="append", metavar="KEY", help="make a change that the notes offer")
    training.add_argument("--group", metavar="COLUMN", help="keep rows with the same value on one side of the split")
    training.add_argument("--set", action="append", metavar="SETTING=VALUE", help="such as kernel=rbf; may be repeated")
    training.add_argument("--class-weights", action="store_true", help="weigh the classes equally")
    for each in (running, training):
        each.add_argument("--label", metavar="NAME_OR_NUMBER", help="the label column, counted from 1")
        each.add_argument("--positive", metavar="CLASS", help="the class to tell from the others")
        each.add_argument("--negative", metavar="CLASS", help="the other class; default: all the rest")
        each.add_argument(
            "--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark, where the file leaves it unclear"
        )
        each.add_argument("--pca", type=int, metavar="N", help="reduce the columns to N principal components")
        each.add_argument("--json", action="store_true", help="print one JSON object")
    predicting = commands.add_parser("predict", help="print a table's rows as CSV, with their class and score added")
    predicting.add_argument("model", metavar="MODEL.json")
    predicting.add_argument("data", metavar="FILE", help=FORMATS)
    for each in (running, training, predicting):
        each.add_argument("--sheet", metavar="NAME", help="which sheet of a workbook to read")
    racing = commands.add_parser("compare", help="race the methods on a scenario, and print the table as CSV")
    racing.add_argument("scenario", nargs="?", metavar="SCENARIO.json", help="default: the paper's example")
    racing.add_argument("--method", action="append", metavar="NAME", help="may be repeated; default: all")
    racing.add_argument("--own-networks", action="store_true", help="give each method the network that it needs")
    racing.add_argument("--seeds", type=int, default=1, metavar="N", help="race with N seeds, from the scenario's on")
    racing.add_argument("--workers", type=int, default=1, metavar="N", help="share the work among N processes")
    for each in (running, training, racing):
        add_network_options(each)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    """Print a warning without the line of source that raised it."""
    print(message, file=sys.stderr, flush=True)


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # a Windows pipe has no α
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = _parser().parse_args(argv)
        if arguments.command == "serve":
            serve(arguments.host, arguments.port)
        elif arguments.command == "worker":
            return work()
        else:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                {"run": run, "train": train, "predict": predict, "compare": race}[arguments.command](arguments)
    except TooManyFeatures as error:
        print(error.sentence(how=f"--pca {error.components}"), file=sys.stderr)
        return 2
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except BrokenPipeError:  # as when piped into head
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
