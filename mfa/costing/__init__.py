"""What a network costs: distances, cost terms and the evaluator."""
