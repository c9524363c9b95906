import sys

import pytest

from tautplan.shell import command_line, users_shell


@pytest.mark.parametrize(
    ("word", "posix", "cmd", "powershell"),
    [
        ("R1=40", "R1=40", "R1=40", "R1=40"),
        (r"plans\a.xml", r"'plans\a.xml'", r"plans\a.xml", r"plans\a.xml"),
        ("my plan.xml", "'my plan.xml'", '"my plan.xml"', '"my plan.xml"'),
        ("M&E=2", "'M&E=2'", '"M&E=2"', '"M&E=2"'),
        ("Jo's $5", "'Jo'\"'\"'s $5'", '"Jo\'s $5"', "'Jo''s $5'"),
        ('6" pipe', "'6\" pipe'", '"6"" pipe"', "'6\" pipe'"),
    ],
)
def test_each_shell_gets_its_own_quotes(word, posix, cmd, powershell):
    assert [command_line([word], shell) for shell in ("posix", "cmd", "powershell")] == [
        posix,
        cmd,
        powershell,
    ]


@pytest.mark.parametrize(
    ("platform", "variable", "shell"),
    [
        ("linux", "PROMPT", "posix"),
        ("win32", "SHELL", "posix"),
        ("win32", "PROMPT", "cmd"),
        ("win32", "X", "powershell"),
    ],
)
def test_the_shell_is_told_by_the_environment(monkeypatch, platform, variable, shell):
    monkeypatch.delenv("SHELL", raising=False)
    monkeypatch.delenv("PROMPT", raising=False)
    monkeypatch.setenv(variable, "set")
    monkeypatch.setattr(sys, "platform", platform)
    assert users_shell() == shell
