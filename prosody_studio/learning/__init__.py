"""What the analyses share for learning from a corpus: trees, speakers and scores."""
