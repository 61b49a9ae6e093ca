"""A Collins-style lexicalised parser, its probability backend and its count stores."""
