"""What the plan would cost with one center somewhere else and the others where they are."""
