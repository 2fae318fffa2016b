"""What the stages hand to each other, and the options and notes of one reading."""
