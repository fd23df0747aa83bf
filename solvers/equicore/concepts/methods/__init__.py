"""The algorithms behind the concepts that sweeps alone cannot reach."""
