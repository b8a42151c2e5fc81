; Inno Setup 6.3 or later. windows.ps1 runs it, and gives it the version.

[Setup]
; Never change the id: it is how an upgrade finds the earlier installation.
AppId={{EAB83BBD-7525-486C-970D-A88BC8CDC091}
AppName=LTC Desktop
AppVersion={#Version}
VersionInfoVersion={#Version}
PrivilegesRequired=lowest
DefaultDirName={autopf}\LTC Desktop
DisableProgramGroupPage=yes
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
MinVersion=10.0.17763
ChangesAssociations=yes
SourceDir=..\..
OutputDir=dist
OutputBaseFilename=LTC-Desktop-{#Version}-setup
SetupIconFile=resources\icons\ltc.ico
UninstallDisplayIcon={app}\ltc-desktop.exe
SolidCompression=yes
WizardStyle=modern

[InstallDelete]
; An earlier version's libraries must not mix with these.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "dist\LTC Desktop\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs createallsubdirs

[Icons]
Name: "{autoprograms}\LTC Desktop"; Filename: "{app}\ltc-desktop.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.ltc"; ValueType: string; ValueData: "LTCDesktop.Project"; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\.ltc\OpenWithProgids"; ValueType: string; ValueName: "LTCDesktop.Project"; ValueData: ""; Flags: uninsdeletevalue uninsdeletekeyifempty
Root: HKA; Subkey: "Software\Classes\LTCDesktop.Project"; ValueType: string; ValueData: "LTC Desktop project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\LTCDesktop.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\ltc-desktop.exe,0"
Root: HKA; Subkey: "Software\Classes\LTCDesktop.Project\shell\open\command"; ValueType: string; ValueData: """{app}\ltc-desktop.exe"" ""%1"""

[Run]
Filename: "{app}\ltc-desktop.exe"; Description: "Open LTC Desktop"; Flags: nowait postinstall skipifsilent
