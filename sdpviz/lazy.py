"""Registries name their entries as text, so a command imports only what it runs."""

from importlib import import_module
from typing import Any


def resolve(address: str) -> Any:
    """The object at ``"package.module:name"``."""
    module, _, name = address.partition(":")
    return getattr(import_module(module), name)
