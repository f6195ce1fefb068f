"""The interface that a release promises to keep, written out as lines of `name = value`.

`python -m tests.released.interface` records today's lines, and is run when a release is made.
"""

import inspect
import json
import re
from dataclasses import fields, is_dataclass
from enum import EnumType
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import typer
from typer.testing import CliRunner

import certify
import derivations
from certify.cli.main import app

FOLDER = Path(__file__).parent
EXAMPLES = ("seats", "freight", "clinic", "die", "fares")
COMMANDS = (
    "table 1-3",
    "table 2,3 --prophet --digits 12",
    "table 2 --method closed-form",
    "check " + " ".join(sorted(path.name for path in (FOLDER.parent / "samples").glob("*.json"))),
    "lp",
    "lp --p 1/2,1/4,3/4 --k 2 --dual explicit",
    "lp --theta 0.9",
    "lp --float",
    "constants",
    "knapsack --optimal --laws",
    "knapsack --example theorem-4 --horizon 5 --gamma max",
    "knapsack --lattice",
    *(f"simulate --example {name} --runs 200" for name in EXAMPLES),
    *(f"value --example {name}" for name in EXAMPLES),
    "value --example die --decisions",
    "value --example proposition-1",
    "value --example unit-density-upper",
    "derive",
    "derive 3 --topic prophet-upper",
    "verify lemma-8 proposition-1 two-thirds",
    "verify --list",
)
# Under these keys stand sentences for people, which a release may reword.
PROSE = {"correction", "evidence", "latex", "notices", "place", "reason", "scope", "sentence"}
PROSE |= {"statement", "steps", "witness", "failure", "computed", "rests_on", "problem"}
# These lists may gain entries anywhere, so an entry is known by its name.
NAMED_BY = {"policies": "name", "claims": "id", "supporting": "id", "results": "file"}
LISTED = 3  # entries of any other list


def flags():
    """Yield each command's arguments and options, with their kinds, defaults and choices."""
    for name, command in typer.main.get_command(app).commands.items():
        hints = get_type_hints(command.callback)
        for parameter in command.params:
            kind = hints[parameter.name]
            choices = _choices(kind)
            for flag in parameter.opts:
                yield f"{name} {flag} takes", "a choice" if choices else _plain_name(kind)
                default = getattr(parameter.default, "value", parameter.default)
                yield f"{name} {flag} defaults to", str(default)
                for choice in choices:
                    yield f"{name} {flag} accepts {choice}", True


def _choices(kind):
    if isinstance(kind, EnumType):
        return [choice.value for choice in kind]
    return [x for own in get_args(kind) if get_origin(own) is Literal for x in get_args(own)]


def _plain_name(kind):
    return re.sub(r"<class '|'>|pathlib\.(_local\.)?", "", str(kind))


def _parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        by_place = parameter.kind is parameter.POSITIONAL_OR_KEYWORD
        default = "required" if parameter.default is parameter.empty else repr(parameter.default)
        yield f"{name}({parameter.name})", [place if by_place else "by name", default]


def _members(name, thing):
    for member in (member for member in dir(thing) if not member.startswith("_")):
        yield f"{name}.{member}", True
        if inspect.isfunction(method := getattr(type(thing), member, None)):
            yield from _parameters(f"{name}.{member}", method)
    if is_dataclass(thing) and name == "Enclosure":
        yield f"{name} fields", [field.name for field in fields(thing)]


def _results():
    """Return one of each kind of object that the public functions give."""
    items, seats = [(1, "1/2"), (1, "1/3")], certify.read_instance(certify.example_path("seats"))
    table, ledger = certify.ratio_table(2, prophet=True), certify.verify("lemma-8")
    fares, played = certify.value(certify.example_path("fares")), certify.simulate(seats, runs=2)
    optimum, analysis = certify.solve_lp([0.5] * 4, 2), certify.best_fit(items)
    return [
        *(table, table.rows[0], table.rows[0].gamma, table.rows[0].prophet_upper),
        *(optimum, optimum.rule(1), certify.magician_solution([0.5], 1, 0.5)),
        *(certify.estimate_lp([0.5], 1), certify.constants(), certify.best_ocrs(items)),
        *(analysis, analysis.thresholds[0][0], certify.estimate_best_fit(items)),
        *(certify.paper_instance("example-1"), seats, seats.read, played, played.policies[0]),
        *(certify.read_instance(certify.example_path("fares")), fares),
        *(fares.protection_levels[0], fares.thresholds[0]),
        certify.value(seats, decisions=True).decisions[0],
        *(ledger, ledger.claims[0], ledger.claims[0].steps[0]),
        *(certify.Magician(1), certify.BestFitMagician(), certify.RoutedPolicy(seats)),
        *(derivations.derive(1), derivations.derive(1).steps[0]),
    ]


def signatures():
    """Yield each public name, each parameter, and each attribute of what the functions return."""
    for package in (certify, derivations):
        for name in package.__all__:
            thing, full = getattr(package, name), f"{package.__name__}.{name}"
            yield full, True
            if inspect.isclass(thing) and issubclass(thing, Exception):
                yield f"{full} is a", [base.__name__ for base in thing.__mro__[1:]]
            elif callable(thing):
                yield from _parameters(full, thing)
    for result in _results():
        yield from _members(type(result).__name__, result)


def _leaves(path, key, value):
    if key in PROSE:
        yield path, type(value).__name__
        if isinstance(value, list) and value and isinstance(value[0], dict):
            yield from ((f"{path}[0] has {name}", True) for name in value[0])
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(f"{path}.{name}", name, inner)
    elif isinstance(value, list) and key in NAMED_BY:
        for entry in value:
            yield from _leaves(f"{path}[{entry[NAMED_BY[key]]}]", None, entry)
    elif isinstance(value, list):
        yield f"{path} has the length", len(value)
        for place, entry in enumerate(value[:LISTED]):
            yield from _leaves(f"{path}[{place}]", None, entry)
    else:
        yield path, value[:80] if isinstance(value, str) else value


def json_of(command):
    """Yield each value in a command's JSON, with the keys that lead to it."""
    words = [str(FOLDER.parent / "samples" / w) if ".json" in w else w for w in command.split()]
    run = CliRunner().invoke(app, [*words, "--format", "json"], catch_exceptions=False)
    text = run.stdout.replace(json.dumps(str(FOLDER.parent / "samples" / "x"))[1:-2], "")
    yield "exit code", run.exit_code
    yield from _leaves("", None, json.loads(text))


def recorded(name):
    """Return the sections of a recorded file, each as a mapping from names to values."""
    sections = {}
    for line in (FOLDER / name).read_text(encoding="utf-8").splitlines():
        if line.startswith("# "):
            section = sections.setdefault(line[2:], {})
        else:
            key, _, value = line.partition(" = ")
            section[key] = json.loads(value)
    return sections


def _record(name, sections):
    with (FOLDER / name).open("w", encoding="utf-8") as file:
        for heading, lines in sections.items():
            file.write(f"# {heading}\n")
            file.writelines(f"{key} = {json.dumps(value)}\n" for key, value in lines)


if __name__ == "__main__":
    _record("flags.txt", {"flags": flags()})
    _record("signatures.txt", {"signatures": signatures()})
    _record("json.txt", {command: json_of(command) for command in COMMANDS})
