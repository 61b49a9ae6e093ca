"""The English model, head rules, label tables and the sample treebank."""
