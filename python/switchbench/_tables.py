"""The binary's CSV and JSON as DataFrames, to the last digit."""

from __future__ import annotations

import re
from pathlib import Path
from typing import IO, Any, Sequence

import pandas as pd

TEXT_COLUMNS = ("design", "estimator", "other", "status", "message")


def read_csv(source: Path | IO[bytes], text_columns: Sequence[str] = TEXT_COLUMNS) -> pd.DataFrame:
    """Only an empty field is missing, so a design may be called NA or 007."""
    frame = pd.read_csv(source, float_precision="round_trip", keep_default_na=False, na_values=[""],
                        dtype=dict.fromkeys(text_columns, str), low_memory=False)
    for name in frame.select_dtypes(exclude=["number", "bool"]):
        frame[name] = frame[name].map(_unguard, na_action="ignore")
    return frame.rename(columns=_unguard)


def _unguard(text: Any) -> Any:
    """Takes off the apostrophe that keeps a spreadsheet from running text as a formula."""
    return text[1:] if isinstance(text, str) and re.match(r"'[' \n]*[-=+@\t\r]", text) else text


def from_records(records: list[dict[str, Any]]) -> pd.DataFrame:
    """A nested object becomes columns with dotted names, and a figure that is null becomes NaN."""
    frame = pd.json_normalize(records)
    for name in frame:
        if frame[name].isna().all():
            frame[name] = frame[name].astype(float)
    return frame
