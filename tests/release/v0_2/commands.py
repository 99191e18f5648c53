"""Observes what 0.2.0 added to the command line."""

from tests.release import commands

COMMANDS = (*commands.COMMANDS, "convert")
COLUMNS = "--column Wind=generation --column Peak=load --column 'wires.csv:Z=x (ohm at 220 kV)'"
COLUMNS += " --column 'wires.csv:#4=rating' --column Ref=ignore"
WITH_JSON = (
    f"outage {{tables}} A-B {COLUMNS}",
    f"screen {{tables}} --top 2 {COLUMNS}",
    f"cascade {{tables}} A-B {COLUMNS}",
    f"info {COLUMNS} {{tables}}",
    "outage {grid} --coords {coords} 4 --layout auto 6",
)


def document(command):
    found = commands.document(command)
    return found | {"warnings": isinstance(found["warnings"], list)}
