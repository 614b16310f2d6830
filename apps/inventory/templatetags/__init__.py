"""Template filters of submissions."""
