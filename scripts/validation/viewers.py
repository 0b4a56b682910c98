"""The output in real viewers, and the program as installed."""

from collections.abc import Callable, Iterator

from validation.harness import Row, Workshop

CHECKS: dict[str, Callable[[Workshop], Iterator[Row]]] = {}
