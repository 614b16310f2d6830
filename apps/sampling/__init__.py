"""Studies of many stoves: the document, its statistics, the planner and the fuel saved. Plain Python."""
