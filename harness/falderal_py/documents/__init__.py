"""Find and decode files, and read them as documents of cases."""
