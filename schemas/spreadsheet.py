"""The cells of a CSV file that a spreadsheet would not keep as text. The patterns also hold in JavaScript."""

FORMULA = r"\s*[=+\-@].*"
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)"
# A spreadsheet takes these for a date, a time or a number, and saves them in another spelling.
RESPELLED = rf"\d{{12,}}|\d+e[+-]?\d+|\d+(?:[-/.,:]\d+)+%?|\d+%|{MONTH}[- /]?\d+|\d+[- /]?{MONTH}|true|false"
LEADING_ZERO = r"0\d+"
AT_RISK = f"{FORMULA}|{RESPELLED}|{LEADING_ZERO}"
