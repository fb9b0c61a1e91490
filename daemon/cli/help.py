"""How `--help` shows flags."""

from typing import Any

from typer.core import TyperGroup


class PlainFlags(TyperGroup):
    """Shows the flags of every command without Typer's `<bool>`, which suggests a value."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        commands: list[Any] = [self]
        for command in commands:
            commands += getattr(command, "commands", {}).values()
            for parameter in command.get_params(ctx):
                if getattr(parameter, "is_flag", False):
                    parameter.metavar = ""
        return super().parse_args(ctx, args)
