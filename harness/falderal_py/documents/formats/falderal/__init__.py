"""The Falderal format."""
