bool success
string message  # what was saved, or why the edit was refused
