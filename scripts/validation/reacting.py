"""Reacting and turbulent flows."""

from collections.abc import Callable, Iterator

from validation.harness import Row, Workshop

CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {}
