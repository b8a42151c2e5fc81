"""How lifetime cost varies between people, which the range of costs and the lifetime cap need."""
