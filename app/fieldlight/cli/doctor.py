"""fieldlight doctor"""

import argparse

from fieldlight.cli.table import print_table
from fieldlight.player.checkup import checkup


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Exits 2 if something that every command needs is missing."


def run(_arguments: argparse.Namespace) -> int:
    findings = list(checkup())
    print_table([(finding.status, finding.subject, finding.detail) for finding in findings])
    return 2 if any(finding.status == "missing" for finding in findings) else 0
