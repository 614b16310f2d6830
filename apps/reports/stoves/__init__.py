"""Many tests at once: stoves side by side, over their tier bands, and over time."""
