"""The reference for the command line, from each command's own help."""

import re
from collections.abc import Iterator
from inspect import cleandoc

from typer.main import get_command

from certify.cli.main import app
from certify.output.escape import for_markdown


def _sections() -> Iterator[str]:
    program = get_command(app)
    yield for_markdown(" ".join(program.help.partition("\n\n")[2].split()))
    for name, command in program.commands.items():
        context = command.context_class(command, info_name=f"certify {name}")
        command.get_help(context)  # this fills in the lists of names that a help text refers to
        yield f"## certify {name}"
        for paragraph in cleandoc(command.help).split("\n\n"):
            yield for_markdown(" ".join(paragraph.split()))
        yield f"```text\n{command.get_usage(context).removeprefix('Usage: ')}\n```"
        for record in filter(None, (p.get_help_record(context) for p in command.params)):
            name = re.sub(r" <[^|]*(str|int|ath)\]?>", "", record[0])  # without a Python type
            yield f"`{name}`\n: {for_markdown(record[1])}"


def reference() -> str:
    """Return a section of Markdown for each command."""
    return "\n\n".join(_sections()) + "\n"
