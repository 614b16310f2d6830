"""Measurement uncertainty for reading: what was stated, what it comes to, and why."""
