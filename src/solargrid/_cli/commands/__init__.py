"""One module for each command. Heavy libraries are imported only when it runs."""
