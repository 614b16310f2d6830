"""Studies of many stoves of one model: the plan, the stoves, and the issued report."""
