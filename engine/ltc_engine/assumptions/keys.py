"""The key columns that tables share."""

from dataclasses import replace

from ltc_engine.assumptions.declarations import KeyColumn

SEX = KeyColumn("sex", "Sex", "sex", "male and female, or all.")
AGE = KeyColumn("age", "Age", "age", "Age last birthday: 67, 65-69 or 85+.")
YEAR = KeyColumn("year", "Year", "year", "Calendar year. Years between rows are interpolated.")
STATE = KeyColumn("state", "State", "state", "One of the project's living states.")
FROM = KeyColumn("from", "From", "state", "The state at the start.")
TO = KeyColumn("to", "To", "destination", "The state at the end, or dead.")
MEASURE = KeyColumn("measure", "Measure", "text", "Any name with its unit, such as unpaid hours.")
SERVICE = KeyColumn("service", "Service", "text", "Any name, such as home care.")
TERM = KeyColumn("term", "Term", "text", "intercept, age, female or wave.")


def optional(key: KeyColumn) -> KeyColumn:
    return replace(key, optional=True)
