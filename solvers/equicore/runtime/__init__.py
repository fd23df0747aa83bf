"""What all code runs on: the kernels' compiler and loader, checkpoints, tuning and errors."""
