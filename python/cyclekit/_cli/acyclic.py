"""The `acyclic` command."""

from .command import Command

COMMANDS: tuple[Command, ...] = ()
