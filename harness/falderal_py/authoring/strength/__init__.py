"""Measure a spec by planting faults in an implementation, and seeing which no case notices."""
