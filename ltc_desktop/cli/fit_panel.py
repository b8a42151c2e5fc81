"""`ltc fit-panel`: fit intensities to panel records."""

from argparse import Namespace

from ltc_desktop.cli.console import Commands, add_command


def register(commands: Commands) -> None:
    parser = add_command(commands, "fit-panel", fit_panel, "Fit intensities to panel records.")
    add = parser.add_argument
    add("records", metavar="RECORDS", help="a CSV, Excel, Stata or SPSS file")
    add("--id", metavar="C", required=True, help="the column that says who")
    add("--time", metavar="C", required=True, help="the column of times or dates")
    add("--state", metavar="C", required=True, help="the column of states")
    add("--dead", metavar="CODE", required=True, help="the state that means dead")
    add("--exact-death", action="store_true", help="a death's time is when it happened")
    add("--allow", metavar="1-2,2-3,...", help="the direct moves (default: every one)")
    add("--age", metavar="C", help="the column of ages in years")
    add(
        "--covariate",
        metavar="C",
        nargs="+",
        action="extend",
        default=[],
        help="other columns on which the rates depend, such as sex",
    )
    add("--weight", metavar="C", help="the column of survey weights")
    add("--hold-age", action="store_true", help="hold age at each interval's start, as msm does")
    add("--into", metavar="PROJECT", help="the project file that takes the fit")
    add("--scenario", metavar="S", help="its scenario (default: the root scenario)")
    add("--sheet", metavar="S", help="the sheet of a workbook")
    add("--wide", action="store_true", help="one row a person, with columns for each wave")
    add("--json", action="store_true", help="print the fit as JSON")


def fit_panel(options: Namespace) -> int:
    # Loaded here, so that the other commands start no slower.
    from ltc_desktop.cli.panel_fitting import run

    return run(options)
