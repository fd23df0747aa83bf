"""What a heading, a word or a written number means, wherever it stands."""
