"""Every flag, JSON key and public name of the latest release still works. More may be added."""

import pytest

from tests.released import interface

JSON = interface.recorded("json.txt")


def lost(released, today):
    """Return the released lines that no longer hold. Estimates may differ in their last digits."""
    now = dict(today)
    return {
        key: (value, now.get(key, "missing"))
        for key, value in released.items()
        if now.get(key, "missing") != (pytest.approx(value) if type(value) is float else value)
    }


def test_the_flags():
    assert lost(interface.recorded("flags.txt")["flags"], interface.flags()) == {}


def test_the_signatures():
    assert lost(interface.recorded("signatures.txt")["signatures"], interface.signatures()) == {}


@pytest.mark.parametrize("command", JSON, ids=lambda command: command[:50])
def test_the_json(command):
    assert lost(JSON[command], interface.json_of(command)) == {}


def test_a_changed_or_missing_line_is_noticed():
    assert list(lost({"a": 1, "b": 0.5, "c": None}, [("a", 2), ("b", 0.51)])) == ["a", "b", "c"]
