"""What the report has to say: one file for each result of the paper, with every number computed."""
