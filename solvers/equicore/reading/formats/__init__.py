"""From bytes to cells, with a module for each format. `known` lists them, and says how to add one."""
