"""The configuration file, the tables that define implementations, and plugins."""
