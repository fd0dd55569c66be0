"""Regscheme: a Scheme made of microcode for a register machine that owns its whole runtime."""
