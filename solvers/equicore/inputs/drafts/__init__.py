"""Makes a game of what `equicore.reading` has found in a file or a frame."""
