"""What it takes to stand in for Falderal 0.14."""
