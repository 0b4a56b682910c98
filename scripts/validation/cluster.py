"""Runs that are killed, requeued and spread over many ranks."""

from collections.abc import Callable, Iterator

from validation.harness import Row, Workshop

CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {}
