"""The classes and functions that `parserstats` exports."""
