"""Navier-Stokes with slip walls, beside DSMC."""

from collections.abc import Callable, Iterator

from validation.harness import Row, Workshop

CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {}
