"""The checks of scripts/validate."""
