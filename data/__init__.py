"""Head rules, label tables and the sample treebank."""
