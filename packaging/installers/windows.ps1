# After `python dev.py build`: make a per-user installer and a zip file in dist/.
# If LTC_SIGN_THUMBPRINT names one of the user's certificates, the programs and installer are signed.
$ErrorActionPreference = 'Stop'
Set-Location (Join-Path $PSScriptRoot '../..')

function Add-Signature($file) {
    if (-not $env:LTC_SIGN_THUMBPRINT) { return }
    $options = @{
        Certificate   = Get-Item "Cert:\CurrentUser\My\$env:LTC_SIGN_THUMBPRINT"
        HashAlgorithm = 'SHA256'
    }
    if ($env:LTC_TIMESTAMP_URL) { $options.TimestampServer = $env:LTC_TIMESTAMP_URL }
    $signed = Set-AuthenticodeSignature -LiteralPath $file @options
    if ($signed.Status -ne 'Valid') { throw "$file was not signed: $($signed.StatusMessage)" }
}

$version = (& 'dist/LTC Desktop/ltc.exe' --version).Split()[-1]
foreach ($program in Get-Item 'dist/LTC Desktop/*.exe') { Add-Signature $program.FullName }
Compress-Archive 'dist/LTC Desktop' "dist/LTC-Desktop-$version-windows.zip" -Force

$compiler = (Get-Command iscc -ErrorAction SilentlyContinue).Source
if (-not $compiler) { $compiler = "${env:ProgramFiles(x86)}\Inno Setup 6\ISCC.exe" }
& $compiler /Qp "/DVersion=$version" packaging\installers\windows.iss
if ($LASTEXITCODE) { throw 'Inno Setup failed.' }
Add-Signature (Get-Item "dist/LTC-Desktop-$version-setup.exe").FullName
