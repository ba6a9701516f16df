"""From a study to an engine and back, with every answer audited by the evaluator."""
