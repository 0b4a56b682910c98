"""Benchmarks of Tenku against peer codes: one module for each NAME of scripts/bench."""
