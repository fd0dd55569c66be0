"""The constraint solver behind Peg's logic variables."""
