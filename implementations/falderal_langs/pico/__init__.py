"""Pico, the language of Theo D'Hondt, Wolfgang De Meuter and Jessie Dedecker."""
