"""What the words of a table mean: headers, units and month names. Plain functions of text."""
