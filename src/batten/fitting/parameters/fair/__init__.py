"""The fair method: a search for the parameters that give the least strain."""
