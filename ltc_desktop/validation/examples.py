"""Every example that is compared with a paper. Each has a module of its own."""

from ltc_desktop.validation.australia import AUSTRALIA
from ltc_desktop.validation.australia_admissions import AUSTRALIA_ADMISSIONS
from ltc_desktop.validation.checks import Example
from ltc_desktop.validation.china import CHINA
from ltc_desktop.validation.spain import SPAIN
from ltc_desktop.validation.usa import USA
from ltc_desktop.validation.usa_hrs import USA_HRS

EXAMPLES: tuple[Example, ...] = (AUSTRALIA, AUSTRALIA_ADMISSIONS, CHINA, SPAIN, USA, USA_HRS)
