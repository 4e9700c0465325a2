"""The `basis` command."""

from .command import Command

COMMANDS: tuple[Command, ...] = ()
