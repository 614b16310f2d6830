"""A stove seen whole: its tiers, its tests and reports, and a metric over time."""
