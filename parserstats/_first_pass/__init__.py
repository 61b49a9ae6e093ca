"""A small recurrent network that scores tags, spans and heads before the chart is built."""
