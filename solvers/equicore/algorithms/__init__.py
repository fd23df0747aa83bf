"""The matching, the classification and the engine, with the scans and the renumbering that they share."""
