"""The `mean`, `ratio` and `negative` commands."""

from .command import Command

COMMANDS: tuple[Command, ...] = ()
