"""Every example that is compared with a paper. Each has a module of its own."""

from ltc_desktop.validation.australia import AUSTRALIA
from ltc_desktop.validation.checks import Example

EXAMPLES: tuple[Example, ...] = (AUSTRALIA,)
