"""The tagger and the chart parser."""
