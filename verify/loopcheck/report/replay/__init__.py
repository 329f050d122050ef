"""Scripts that check a witness with nothing but Python's standard library."""

from loopcheck.report.replay.script import MARK, Harmless, NoScript, replay_script, script_name

__all__ = ["MARK", "Harmless", "NoScript", "replay_script", "script_name"]
