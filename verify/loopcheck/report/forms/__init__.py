"""The three forms of a report. Each turns a ``Document`` into text, and escapes all that is not math."""
