"""`ltc-desktop --self-test DIR`: proof that an installed or built copy works."""
