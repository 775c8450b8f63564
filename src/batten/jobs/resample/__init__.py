"""The main job: one driver, and an adapter for each kind of source."""
