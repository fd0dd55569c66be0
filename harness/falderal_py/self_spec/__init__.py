"""The harness as an implementation of its own format, for spec/Falderal.md."""
