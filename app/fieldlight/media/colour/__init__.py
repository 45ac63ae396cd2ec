"""What a picture's numbers mean: its tags, and the rule that weighs them."""
