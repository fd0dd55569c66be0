"""PLES: a direct interpreter, a compiler to the ALES machine, and a compiler from Pixley."""
