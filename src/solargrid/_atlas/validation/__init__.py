"""Hide stations and predict them: `validate`."""
