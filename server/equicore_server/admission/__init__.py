"""Which calls get in, and their shares of the memory and the cores."""
