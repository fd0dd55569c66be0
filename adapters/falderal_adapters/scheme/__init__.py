"""Run cases on a real Scheme, which a profile describes as data."""
