"""One module for each group of commands. They import what is heavy inside the command, to start quickly."""
