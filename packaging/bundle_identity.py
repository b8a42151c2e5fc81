"""How the bundle describes itself to Windows and macOS."""

import re
from typing import Any

from ltc_engine.version import VERSION

NAME = "LTC Desktop"
IDENTIFIER = "org.ltc-desktop.app"
_PROJECT_TYPE = "org.ltc-desktop.project"
_DESCRIPTIONS = {"ltc-desktop": NAME, "ltc": f"{NAME} command line"}

INFO_PLIST = {
    "CFBundleExecutable": "ltc-desktop",
    "CFBundleVersion": VERSION,
    "LSApplicationCategoryType": "public.app-category.finance",
    "LSBackgroundOnly": False,
    "LSMinimumSystemVersion": "13.0",
    "NSHighResolutionCapable": True,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": f"{NAME} project",
            "CFBundleTypeIconFile": "ltc.icns",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_PROJECT_TYPE],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": f"{NAME} project",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeIconFile": "ltc.icns",
            "UTTypeTagSpecification": {"public.filename-extension": ["ltc"]},
        }
    ],
}


def windows_version(program: str) -> Any:
    """The version resource, which Explorer shows under Properties."""
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, re.findall(r"\d+", VERSION)[:3]), 0)
    texts = {
        "ProductName": NAME,
        "ProductVersion": VERSION,
        "FileDescription": _DESCRIPTIONS[program],
        "FileVersion": VERSION,
        "InternalName": program,
        "OriginalFilename": f"{program}.exe",
    }
    british_english, unicode = 0x0809, 0x04B0
    strings = [info.StringStruct(name, text) for name, text in texts.items()]
    return info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[
            info.StringFileInfo([info.StringTable(f"{british_english:04X}{unicode:04X}", strings)]),
            info.VarFileInfo([info.VarStruct("Translation", [british_english, unicode])]),
        ],
    )
