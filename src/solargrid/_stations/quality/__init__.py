"""Quality control: one module per family of checks, and ``screen``, which runs them in order."""
